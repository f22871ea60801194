/* Expected bytes follow the layouts of SPC-4, 4.5. */
#include "sense/names.h"
#include "sense/sense.h"
#include "tests/support/test.h"

static const struct {
	struct sense sense;
	const char *bytes;
} encodings[] = {
	{ { .code = SENSE_FORMAT_IN_PROGRESS, .detail = DETAIL_PROGRESS, .progress = 0x8000 },
	  "70 00 02 00 00 00 00 0a 00 00 00 00 04 04 00 80 80 00" },
	{ { .code = SENSE_FORMAT_IN_PROGRESS,
	    .detail = DETAIL_PROGRESS,
	    .progress = 0x1234,
	    .descriptor_format = true },
	  "72 02 04 04 00 00 00 08 02 06 00 00 80 12 34 00" },
	{ { .code = SENSE_INVALID_FIELD_IN_CDB,
	    .detail = DETAIL_CDB_FIELD,
	    .field_byte = 1,
	    .field_bit = 3 },
	  "70 00 05 00 00 00 00 0a 00 00 00 00 24 00 00 cb 00 01" },
	{ { .code = SENSE_INVALID_FIELD_IN_LIST,
	    .detail = DETAIL_LIST_FIELD,
	    .field_byte = 0x104,
	    .field_bit = WHOLE_FIELD },
	  "70 00 05 00 00 00 00 0a 00 00 00 00 26 00 00 80 01 04" },
	{ { .code = SENSE_FORMAT_FAILED, .deferred = true },
	  "71 00 03 00 00 00 00 0a 00 00 00 00 31 01 00 00 00 00" },
	{ { .code = SENSE_FORMAT_FAILED, .deferred = true, .descriptor_format = true },
	  "73 03 31 01 00 00 00 00" },
	{ { .code = SENSE_NO_SPARE,
	    .has_information = true,
	    .information = 0x01020304,
	    .has_command_information = true,
	    .command_information = 9 },
	  "f0 00 04 01 02 03 04 0a 00 00 00 09 32 00 00 00 00 00" },
	{ { .code = SENSE_NO_SPARE,
	    .descriptor_format = true,
	    .has_information = true,
	    .information = 0x0102030405,
	    .has_command_information = true,
	    .command_information = 9 },
	  "72 04 32 00 00 00 00 18 00 0a 80 00 00 00 00 01 02 03 04 05 01 0a 00*9 09" },
	{ { .code = SENSE_INVALID_FIELD_IN_CDB,
	    .wrong_length = true,
	    .has_information = true,
	    .information = 8 },
	  "f0 00 25 00 00 00 08 0a 00 00 00 00 24 00 00 00 00 00" },
	{ { .code = SENSE_INVALID_FIELD_IN_CDB, .wrong_length = true, .descriptor_format = true },
	  "72 05 24 00 00 00 00 04 05 02 00 20" },
	{ { .code = SENSE_ABORTED_COMMAND,
	    .has_ata_return = true,
	    .ata_return = { [1] = 0x04, [10] = 0x40, [11] = 0x51 } },
	  "72 0b 00 00 00 00 00 0e 09 0c 00 04 00 00 00 00 00 00 00 00 40 51" },
};

static void assert_encodes_as(const struct sense *sense, const char *expected)
{
	uint8_t bytes[SENSE_MAX_BYTES];

	ck_assert_uint_eq(sense_encode(sense, bytes), hex("%s", expected).len);
	assert_hex(bytes, "%s", expected);
}

TEST_EACH(sense_is_encoded, encodings)
{
	assert_encodes_as(&encodings[_i].sense, encodings[_i].bytes);
}

TEST_EACH(decoding_loses_nothing, encodings)
{
	const struct hex wire = hex("%s", encodings[_i].bytes);
	struct sense sense;

	ck_assert(sense_decode((struct span){ wire.bytes, wire.len }, &sense));
	assert_encodes_as(&sense, encodings[_i].bytes);
}

TEST(fixed_format_leaves_out_an_lba_that_does_not_fit)
{
	const struct sense sense = { .code = SENSE_UNRECOVERED_READ_ERROR,
				     .has_information = true,
				     .information = 0x100000005 };

	assert_encodes_as(&sense, "70 00 03 00 00 00 00 0a 00 00 00 00 11 00 00 00 00 00");
}

TEST(other_bytes_are_not_sense)
{
	const struct hex vendor = hex("7f 00 05 00 00 00 00 00");
	const struct hex overlong = hex("72 05 24 00 00 00 00 ff 80 ff 00");
	struct sense sense;

	ck_assert(!sense_decode((struct span){ vendor.bytes, vendor.len }, &sense));
	ck_assert(!sense_decode((struct span){ overlong.bytes, 7 }, &sense));
	ck_assert(sense_decode((struct span){ overlong.bytes, overlong.len }, &sense));
	ck_assert_int_eq(sense.code, 0x052400);
}

TEST(codes_are_read_and_written_in_hex)
{
	enum sense_code code;

	ck_assert(sense_code_parse("b/4B/5", &code));
	ck_assert_int_eq(code, 0x0b4b05);
	ck_assert_str_eq(sense_code_text(code).text, "B/4B/05");
	ck_assert_str_eq(sense_key_name(sense_key_of(code)), "ABORTED COMMAND");
	ck_assert_str_eq(sense_code_name(code), "DATA OFFSET ERROR");
	ck_assert_ptr_null(sense_code_name(sense_code_of(5, 0xfe, 0)));
}

static const char *const not_codes[] = { "",	     "5",	"5/24",	  "5/24/",    "5/24/00/",
					 "10/00/00", "5/100/0", "5/-1/0", "5/ 24/00", "g/00/00" };

TEST_EACH(other_text_is_no_code, not_codes)
{
	enum sense_code code;

	ck_assert(!sense_code_parse(not_codes[_i], &code));
}

TEST(names_match_as_people_type_them)
{
	enum status_code status;

	ck_assert(status_parse("task-set_Full", &status));
	ck_assert_int_eq(status, 0x28);
	ck_assert(!status_parse("task", &status));
	ck_assert(name_matches("read", "READ(10)"));
	ck_assert(name_matches("read10", "READ(10)"));
	ck_assert(name_matches("READ (10)", "READ(10)"));
	ck_assert(!name_matches("read1", "READ(10)"));
	ck_assert(!name_matches("read", "READ CAPACITY(10)"));
	ck_assert(!name_matches("read capacity", "READ(10)"));
}
