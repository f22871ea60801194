#include "target/cli/format/fields.h"

#include "config/value.h"

enum {
	FORMAT_UNIT = 0x04,
};

struct field {
	const char *name;
	const char *option; /* a flag turns the bit over; NULL if the field is set elsewhere */
	enum sense_detail place;
	uint8_t byte;
	uint8_t mask;
};

/* Where discs and disks use the same bits differently, the first row names them. */
static const struct field fields[] = {
	{ "FMTPINFO", "fmtpinfo", DETAIL_CDB_FIELD, 1, 0xc0 },
	{ "LONGLIST", NULL, DETAIL_CDB_FIELD, 1, CDB_LONG_LIST },
	{ "FmtData", "no-fmtdata", DETAIL_CDB_FIELD, 1, CDB_FMTDATA },
	{ "CmpLst", NULL, DETAIL_CDB_FIELD, 1, CDB_CMPLST },
	{ "Format Code or list format", NULL, DETAIL_CDB_FIELD, 1, CDB_FORMAT_CODE },
	{ "the vendor's byte", "vendor-byte", DETAIL_CDB_FIELD, 2, 0xff },
	{ "Interleave", NULL, DETAIL_CDB_FIELD, 3, 0xff },
	{ "Interleave or FFMT", "ffmt", DETAIL_CDB_FIELD, 4, 0x03 },
	{ "protection field usage", "protection-usage", DETAIL_LIST_FIELD, 0, 0x07 },
	{ "FOV", "no-fov", DETAIL_LIST_FIELD, 1, HEADER_FOV },
	{ "DPRY", "dpry", DETAIL_LIST_FIELD, 1, 0x40 },
	{ "DCRT", "dcrt", DETAIL_LIST_FIELD, 1, 0x20 },
	{ "STPF", "stpf", DETAIL_LIST_FIELD, 1, 0x10 },
	{ "IP", NULL, DETAIL_LIST_FIELD, 1, HEADER_IP },
	{ "Try-out or DSP", "try-out", DETAIL_LIST_FIELD, 1, 0x04 },
	{ "DSP", "dsp", DETAIL_LIST_FIELD, 1, 0x04 },
	{ "Immed", "no-immed", DETAIL_LIST_FIELD, 1, HEADER_IMMED },
	{ "VS", "vs", DETAIL_LIST_FIELD, 1, 0x01 },
};

static bool set_field(const struct field *field, const struct arguments *arguments, uint8_t *bytes,
		      struct error *error)
{
	int shift = __builtin_ctz(field->mask);
	uint8_t max = (uint8_t)(field->mask >> shift);
	uint64_t value = 1;

	if (!field->option || !arguments_has(arguments, field->option))
		return true;
	if (max > 1 && !arguments_number(arguments, field->option, 0, max, &value, error))
		return false;
	bytes[field->byte] ^= (uint8_t)(value << shift);
	return true;
}

bool format_unit_build(struct exchange *format, const struct arguments *arguments,
		       uint8_t cdb_flags, uint8_t *list, size_t list_bytes, size_t listed_bytes,
		       struct error *error)
{
	size_t length_bytes = cdb_flags & CDB_LONG_LIST ? sizeof(uint32_t) : sizeof(uint16_t);
	uint64_t length = listed_bytes;
	uint64_t interleave = 0;

	if (!arguments_number(arguments, "interleave", 0, UINT16_MAX, &interleave, error) ||
	    !arguments_number(arguments, "list-length", 0, (UINT64_C(1) << 8 * length_bytes) - 1,
			      &length, error))
		return false;
	*format = (struct exchange){
		.name = "FORMAT UNIT",
		.cdb = { FORMAT_UNIT, cdb_flags | CDB_FMTDATA },
		.cdb_len = 6,
	};
	format->cdb[1] |= arguments_has(arguments, "cmplst") ? CDB_CMPLST : 0;
	put_be16(format->cdb + 3, (uint16_t)interleave);
	list[1] |= HEADER_FOV | HEADER_IMMED | (arguments_has(arguments, "ip") ? HEADER_IP : 0);
	/* The length is the second half of either header. */
	put_be(list + length_bytes, length_bytes, length);
	for (const struct field *field = fields; field < fields + ARRAY_LEN(fields); field++)
		if (!set_field(field, arguments,
			       field->place == DETAIL_CDB_FIELD ? format->cdb : list, error))
			return false;
	if (format->cdb[1] & CDB_FMTDATA) {
		format->out = (struct span){ list, list_bytes };
	} else if (list[1] & ~HEADER_IMMED & ~HEADER_FOV) {
		return error_wrong_input(error, "--no-fmtdata sends no list, so it cannot carry "
						"header bits or a pattern");
	}
	format->is_long = !format->out.len || !(list[1] & HEADER_IMMED);
	return true;
}

const char *field_pointed_at(const struct exchange *exchange)
{
	const struct sense *sense = &exchange->sense;
	unsigned bits = sense->field_bit == WHOLE_FIELD ? 0x80U : 1U << sense->field_bit;

	if (exchange->cdb[0] != FORMAT_UNIT)
		return NULL;
	for (const struct field *field = fields; field < fields + ARRAY_LEN(fields); field++)
		if (field->place == sense->detail && field->byte == sense->field_byte &&
		    field->mask & bits)
			return field->name;
	if (sense->detail != DETAIL_LIST_FIELD)
		return NULL;
	if (sense->field_byte == (exchange->cdb[1] & CDB_LONG_LIST ? 4 : 2))
		return "the list's length";
	return exchange->name_list_field ? exchange->name_list_field(exchange) : NULL;
}
