#include "target/daemon/trace_fields.h"

#include "media/unit/op.h"
#include "target/daemon/json.h"

#include <string.h>

enum place {
	IN_CDB,
	IN_LIST,
};

struct field {
	const char *op; /* a row's name, or how the names of several begin */
	const char *name;
	enum place place;
	uint8_t byte;
	uint8_t top_bit;
	uint8_t bits;
};

static const struct field fields[] = {
	{ "FORMAT UNIT", "LongList", IN_CDB, 1, 5, 1 },
	{ "FORMAT UNIT", "FmtData", IN_CDB, 1, 4, 1 },
	{ "FORMAT UNIT", "CmpLst", IN_CDB, 1, 3, 1 },
	{ "FORMAT UNIT", "Format", IN_CDB, 1, 2, 3 },
	{ "FORMAT UNIT", "Interleave", IN_CDB, 3, 7, 16 },
	{ "FORMAT UNIT", "FOV", IN_LIST, 1, 7, 1 },
	{ "FORMAT UNIT", "DPRY", IN_LIST, 1, 6, 1 },
	{ "FORMAT UNIT", "DCRT", IN_LIST, 1, 5, 1 },
	{ "FORMAT UNIT", "STPF", IN_LIST, 1, 4, 1 },
	{ "FORMAT UNIT", "IP", IN_LIST, 1, 3, 1 },
	{ "FORMAT UNIT", "DSP/Try-out", IN_LIST, 1, 2, 1 },
	{ "FORMAT UNIT", "Immed", IN_LIST, 1, 1, 1 },
	{ "FORMAT UNIT", "VS", IN_LIST, 1, 0, 1 },
	{ "BLANK", "Immed", IN_CDB, 1, 4, 1 },
	{ "BLANK", "Type", IN_CDB, 1, 2, 3 },
	{ "CLOSE TRACK", "Immed", IN_CDB, 1, 0, 1 },
	{ "CLOSE TRACK", "Function", IN_CDB, 2, 2, 3 },
	{ "START STOP UNIT", "Immed", IN_CDB, 1, 0, 1 },
	{ "START STOP UNIT", "LoEj", IN_CDB, 4, 1, 1 },
	{ "START STOP UNIT", "Start", IN_CDB, 4, 0, 1 },
	{ "PREVENT ALLOW", "Prevent", IN_CDB, 4, 1, 2 },
	{ "INQUIRY", "EVPD", IN_CDB, 1, 0, 1 },
	{ "INQUIRY", "Page", IN_CDB, 2, 7, 8 },
	{ "MODE SENSE", "DBD", IN_CDB, 1, 3, 1 },
	{ "MODE SENSE", "PC", IN_CDB, 2, 7, 2 },
	{ "MODE SENSE", "Page", IN_CDB, 2, 5, 6 },
	{ "MODE SELECT", "PF", IN_CDB, 1, 4, 1 },
	{ "MODE SELECT", "SP", IN_CDB, 1, 0, 1 },
	{ "LOG SENSE", "Page", IN_CDB, 2, 5, 6 },
	{ "READ DEFECT DATA(10)", "PList", IN_CDB, 2, 4, 1 },
	{ "READ DEFECT DATA(10)", "GList", IN_CDB, 2, 3, 1 },
	{ "READ DEFECT DATA(10)", "Format", IN_CDB, 2, 2, 3 },
	{ "READ DEFECT DATA(12)", "PList", IN_CDB, 1, 4, 1 },
	{ "READ DEFECT DATA(12)", "GList", IN_CDB, 1, 3, 1 },
	{ "READ DEFECT DATA(12)", "Format", IN_CDB, 1, 2, 3 },
	{ "WRITE(1", "FUA", IN_CDB, 1, 3, 1 },
	{ "ATA PASS-THROUGH(12)", "Feature", IN_CDB, 3, 7, 8 },
	{ "ATA PASS-THROUGH(12)", "Command", IN_CDB, 9, 7, 8 },
	{ "ATA PASS-THROUGH(16)", "Feature", IN_CDB, 4, 7, 8 },
	{ "ATA PASS-THROUGH(16)", "Command", IN_CDB, 14, 7, 8 },
};

static bool belongs_to(const struct field *field, const struct command *command)
{
	return command->op && strncmp(command->op->name, field->op, strlen(field->op)) == 0;
}

json_t *trace_add_fields(json_t *record, const struct command *command)
{
	const struct span cdb = { command->cdb, sizeof(command->cdb) };
	json_t *values = json_object();

	for (const struct field *field = fields; field < fields + ARRAY_LEN(fields); field++) {
		struct span source = field->place == IN_CDB ? cdb : command->data_out;
		size_t width = divide_up(field->bits, 8);
		size_t bits_below = 8 * width - (7U - field->top_bit) - field->bits;

		if (!belongs_to(field, command) || !range_fits(field->byte, width, source.len))
			continue;

		uint64_t value = span_get(source, field->byte, width) >> bits_below;

		values = json_with(values, field->name,
				   json_count(value & ((UINT64_C(1) << field->bits) - 1)));
	}
	if (!values || json_object_size(values) > 0)
		return json_with(record, "fields", values);
	json_decref(values);
	return record;
}

const char *trace_field_at(const struct command *command, const struct sense *sense)
{
	enum place place = sense->detail == DETAIL_CDB_FIELD ? IN_CDB : IN_LIST;
	int bit = sense->field_bit == WHOLE_FIELD ? 7 : sense->field_bit;

	for (const struct field *field = fields; field < fields + ARRAY_LEN(fields); field++) {
		int from_top = 8 * (sense->field_byte - field->byte) + field->top_bit - bit;

		if (belongs_to(field, command) && field->place == place && from_top >= 0 &&
		    from_top < field->bits)
			return field->name;
	}
	return NULL;
}
