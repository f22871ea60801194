/* The handlers of a SCSI disk's commands, and the steps that they share. */
#pragma once

#include "media/disk/disk.h"

/* table.c */
extern const struct op_table disk_ops;

/* io.c. Each function that returns false has failed the command. */
extern const struct sbc_handlers disk_handlers;

/* Fails the command at the first unreadable block, and returns how many come before that. */
uint32_t disk_begin_read(struct unit *unit, struct command *command, enum traffic traffic,
			 uint64_t lba, uint32_t count);

/* The same for a write, once AWRE has done what it can. The caller writes that many blocks. */
uint64_t disk_begin_write(struct unit *unit, struct command *command, uint64_t lba, uint64_t count);
enum outcome disk_end_write(struct unit *unit, struct command *command, bool force_unit_access);

/* Whether the host sent exactly this much, for commands in which a part would mean nothing. */
bool disk_take_exactly(struct command *command, size_t len_bytes);

/* Whether the host sent this much of a list whose length no CDB field gives. */
bool disk_take_list(struct command *command, enum rule_id rule, size_t len_bytes);

enum outcome disk_check_address(struct unit *unit, struct command *command);

/* atomic.c */
enum {
	COMPARE_AND_WRITE_MAX_BLOCKS = 255
};

enum outcome disk_compare_and_write(struct unit *unit, struct command *command);
enum outcome disk_or_write(struct unit *unit, struct command *command);

/* provisioning.c */
enum {
	UNMAP_MAX_DESCRIPTORS = 256
};

enum outcome disk_write_same(struct unit *unit, struct command *command);
enum outcome disk_unmap(struct unit *unit, struct command *command);
enum outcome disk_get_lba_status(struct unit *unit, struct command *command);

/* long.c */
enum outcome disk_read_long(struct unit *unit, struct command *command);
enum outcome disk_write_long(struct unit *unit, struct command *command);
void disk_forget_ecc(struct unit *unit, uint64_t lba, uint64_t count);

/* format.c */
enum outcome disk_format_unit(struct unit *unit, struct command *command);
enum sense_code disk_complete_format(struct unit *unit);

/* defect_data.c and reassign.c */
enum outcome disk_read_defect_data(struct unit *unit, struct command *command);
enum outcome disk_reassign_blocks(struct unit *unit, struct command *command);

/* diagnostic.c and log.c */
enum outcome disk_send_diagnostic(struct unit *unit, struct command *command);
enum outcome disk_receive_diagnostic(struct unit *unit, struct command *command);
enum outcome disk_log_sense(struct unit *unit, struct command *command);
enum outcome disk_log_select(struct unit *unit, struct command *command);
