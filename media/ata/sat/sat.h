/* The SCSI/ATA translation: what its parts give the class, and the step that they share. */
#pragma once

#include "media/ata/device/device.h"

extern const struct sbc_handlers sat_block_handlers;
extern const struct op_table sat_unit_ops;
extern const struct op_table sat_pass_through_ops;
extern const struct mode_layout sat_mode_layout;

enum {
	SAT_VPD_PAGE_COUNT = 3
};

extern const struct vpd_page sat_vpd_pages[SAT_VPD_PAGE_COUNT];

/* Runs an ATA command, and fails the SCSI command with the sense that stands for its error. */
enum ata_result sat_issue(struct unit *unit, struct ata_request *request);

/* Ends the SCSI command when the ATA command has, with the answer that it now holds. */
enum outcome sat_await(struct unit *unit, struct command *command, enum ata_result result);

/* The format, flush or save that a command waited for has failed. */
void sat_amend_failure(struct unit *unit, struct command *command);
