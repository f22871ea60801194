/* What FORMAT UNIT hands to a medium once the CDB and the list header have passed. */
#pragma once

#include "media/unit/unit.h"

struct plan;

enum format_type_code {
	TYPE_FULL = 0x00,
	TYPE_EXPAND_SPARES = 0x01,
	TYPE_SIZED = 0x10,
	TYPE_QUICK_GROW = 0x13,
	TYPE_QUICK = 0x15,
	TYPE_PLUS_RW = 0x26,
};

enum {
	FORMAT_PARAMETER_AT = 9, /* in the parameter list */
	OFFERS_MAX = 12,
};

struct format_request {
	enum format_type_code type;
	uint32_t blocks;
	size_t blocks_at; /* in the parameter list */
	uint32_t parameter;
	bool complete_list; /* CmpLst */
	bool certifies;	    /* DCRT is clear */
	bool immediate;
};

struct format_type {
	enum format_type_code code;
	uint32_t parameter;    /* the Type Dependent Parameter that is offered */
	bool checks_parameter; /* `begin` does, since it takes others too */
	/* Called only while the type is on offer. */
	enum outcome (*begin)(struct unit *unit, struct command *command,
			      const struct format_request *request);
};

struct offers {
	size_t count;
	struct offer {
		enum format_type_code type;
		uint32_t blocks;
	} entries[OFFERS_MAX];
};

void offers_add(struct offers *offers, enum format_type_code type, uint32_t blocks);

/* What the drive would format now. */
struct offers format_offers(const struct unit *unit);

/* NULL if the disc in the drive never takes that type. */
const struct format_type *format_find_type(const struct unit *unit, unsigned code);

/* The rule that a wrong Number of Blocks or Type Dependent Parameter breaks. */
enum rule_id format_field_rule(const struct format_request *request);

/* Each checks the Number of Blocks. False: it has refused the command. */
bool format_size_is_offered(const struct unit *unit, struct command *command,
			    const struct format_request *request);
bool format_size_is_within(struct command *command, const struct format_request *request,
			   uint32_t least, uint32_t most);

/* The drive's `format-time` and `foreground-time`. */
uint64_t format_whole_us(const struct unit *unit);
uint64_t format_quick_us(const struct unit *unit);

/* Begins a format or blank that has passed every check. A handler returns what this returns. */
enum outcome format_begin(struct unit *unit, struct command *command, const struct plan *plan,
			  struct format_job job, bool immediate);

/* Carries out the disc's plan. Any sense but SENSE_NONE leaves the disc as it was. */
enum sense_code format_apply_plan(struct unit *unit);
