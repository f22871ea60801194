/* The parts of a write that every medium shares. Each that returns false has failed the command. */
#pragma once

#include "media/unit/unit.h"

/* Whether the host sent every block: a disc is written in whole packets or not at all. */
bool io_has_data(const struct unit *unit, struct command *command);

/* That, and whether the write lies within `blocks` and covers whole units of `alignment`. */
bool io_may_overwrite(const struct unit *unit, struct command *command, uint32_t blocks,
		      uint32_t alignment);

/* Stores the blocks of a write that has passed every check. */
bool io_store(struct unit *unit, struct command *command);
