/* Building a fault from named options, for the command line, the control socket and the INI file.
 */
#pragma once

#include "media/unit/fault.h"

/* Start from zero, set each option, then finish. */
struct fault_draft {
	struct fault fault;
	uint32_t given; /* a bit for each option */
};

/*
 * `name` is op, lba, skip, count, at, sense, status, delay, drop or power-cut. The last two take
 * NULL, or yes or no. An error begins with the option's name.
 */
bool fault_draft_set(struct fault_draft *draft, const char *name, const char *value,
		     struct error *error);

/* Checks that there is one action and that the options go together. Then use `draft->fault`. */
bool fault_draft_finish(const struct fault_draft *draft, struct error *error);

/* All options in one line: "--op read --lba 5-9 --sense 3/11/00", or "op=read sense=3/11/00". */
bool fault_parse(const char *text, struct fault *fault, struct error *error);

struct fault_text {
	char text[256];
};

/* The options that make this fault, as the command line takes them. */
struct fault_text fault_text(const struct fault *fault);
