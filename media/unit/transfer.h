/*
 * Moves blocks between a command and the store, for every class. Each function that returns false
 * has failed the command.
 */
#pragma once

#include "media/unit/unit.h"

/* Whether command->lba and command->length lie within `blocks`. */
bool transfer_is_in_range(struct command *command, uint64_t blocks);

/* That, and whether so many blocks are within TRANSFER_MAX_BYTES. */
bool transfer_is_valid(const struct unit *unit, struct command *command, uint64_t blocks);

/* Makes the blocks the reply. Those past the host's buffer are counted and not read. */
bool transfer_read(struct unit *unit, struct command *command, uint64_t lba, uint32_t count);

/* Notes that the command takes `count` blocks, and returns how many whole ones the host sent. */
uint32_t transfer_take(const struct unit *unit, struct command *command, uint32_t count);

/* Writes the first `count` blocks of the data, which the host must have sent. */
bool transfer_write(struct unit *unit, struct command *command, uint64_t lba, uint32_t count);

/*
 * Compares `count` blocks with the data, or with `repeat` each with its first block. A difference
 * gives E/1D/00 and its offset.
 */
bool transfer_compare(struct unit *unit, struct command *command, uint64_t lba, uint32_t count,
		      bool repeat);
