/* INQUIRY, and the VPD pages that a class adds to it. */
#pragma once

#include "media/unit/op.h"

struct vpd_page {
	uint8_t code;
	uint32_t needs; /* model features */
	/* Writes from byte 4 on; the header is not its business. */
	void (*fill)(const struct unit *unit, struct reply *reply);
};

enum outcome spc_inquiry(struct unit *unit, struct command *command);

/* What a LUN without a unit answers. */
enum outcome spc_inquiry_absent(struct command *command);
