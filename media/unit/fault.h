/* Injected faults: which commands they match, and what they do to them. */
#pragma once

#include "media/base/error.h"
#include "media/base/time.h"
#include "media/unit/command.h"

enum {
	FAULT_OP_MAX = 47,
	FAULTS_MAX = 256, /* on one drive */
};

enum fault_action {
	FAULT_SENSE,
	FAULT_STATUS,
	FAULT_DELAY,
	FAULT_DROP,
	FAULT_POWER_CUT,
};

struct fault {
	/* Which commands. With none of these, all. */
	char op_name[FAULT_OP_MAX + 1]; /* as typed: "READ(10)", "read", "format-unit" */
	bool by_opcode;
	uint8_t opcode;
	bool by_lba;
	uint64_t first_lba;
	uint64_t last_lba;

	/* Instead of a command: a format or blank, when its progress reaches `percent`. */
	bool in_format;
	uint8_t percent;

	uint64_t skip;
	uint64_t count; /* 0: no limit, or with `in_format` the next format only */

	enum fault_action action;
	enum sense_code sense;
	enum status_code status;
	uint64_t delay_us;

	/* Kept by the drive. */
	uint64_t matched;
	uint64_t struck;
	bool armed; /* the present format has yet to reach `percent` */
};
