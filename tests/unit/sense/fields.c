#include "sense/fields.h"

#include "tests/support/test.h"

static const struct {
	const char *op;
	enum sense_detail place;
	uint16_t byte;
	int8_t bit;
	const char *name;
} pointers[] = {
	{ "FORMAT UNIT", DETAIL_CDB_FIELD, 1, 3, "CmpLst" },
	{ "FORMAT UNIT", DETAIL_LIST_FIELD, 1, 3, "IP" },
	{ "FORMAT UNIT", DETAIL_CDB_FIELD, 4, 0, "Interleave" },
	{ "FORMAT UNIT", DETAIL_CDB_FIELD, 5, 0, NULL },
	{ "MODE SENSE(10)", DETAIL_CDB_FIELD, 2, WHOLE_FIELD, "PC" },
	{ "WRITE(6)", DETAIL_CDB_FIELD, 1, 3, NULL },
};

TEST_EACH(a_field_pointer_has_a_name, pointers)
{
	const struct sense sense = {
		.detail = pointers[_i].place,
		.field_byte = pointers[_i].byte,
		.field_bit = pointers[_i].bit,
	};

	ck_assert_pstr_eq(named_field_at(pointers[_i].op, &sense), pointers[_i].name);
}
