#include "config/fault.h"

#include "tests/support/test.h"

#include <string.h>

static struct error error;

TEST(every_option_reaches_its_field)
{
	struct fault fault;

	ck_assert(fault_parse("--op 2a --lba 5-0x10 --skip 2 --count 3 --sense 3/0c/00", &fault,
			      &error));
	ck_assert(fault.by_opcode && fault.opcode == 0x2a);
	ck_assert(fault.by_lba && fault.first_lba == 5 && fault.last_lba == 16);
	ck_assert(fault.skip == 2 && fault.count == 3);
	ck_assert(fault.action == FAULT_SENSE && fault.sense == 0x030c00);
}

static const char *const spellings[][2] = {
	{ "op=read, lba = 7, sense=3/11/00", "--op read --lba 7 --sense 3/11/00" },
	{ "--op \"FORMAT UNIT\" --at=40% --power_cut", "--op 'FORMAT UNIT' --at 40 --power-cut" },
	{ "--drop --op READ(10) --count 1", "--op 'READ(10)' --count 1 --drop" },
	{ "status task-set-full skip 4", "--skip 4 --status 'TASK SET FULL'" },
	{ "drop=no delay=1.5s", "--delay 1500ms" },
};

TEST_EACH(a_fault_is_written_as_it_is_read, spellings)
{
	struct fault fault;

	for (size_t i = 0; i < 2; i++) {
		ck_assert_msg(fault_parse(spellings[_i][i], &fault, &error), "%s", error.text);
		ck_assert_str_eq(fault_text(&fault).text, spellings[_i][1]);
	}
}

static const char *const mistakes[][2] = {
	{ "", "exactly one of" },
	{ "--drop --delay 1s", "exactly one of" },
	{ "--sense 3/11", "KEY/ASC/ASCQ" },
	{ "--sense", "needs a value" },
	{ "--snese 3/11/00", "did you mean 'sense'" },
	{ "--status bussy", "did you mean 'BUSY'" },
	{ "--lba 9-5 --drop", "from 9 to" },
	{ "--lba -5 --drop", "'-5'" },
	{ "--at 101 --drop", "from 0 to 100" },
	{ "--at 5 --lba 1 --drop", "does not go with --lba" },
	{ "--count 0 --drop", "from 1 to" },
	{ "--op 123 --drop", "opcode" },
	{ "--skip 1 --skip 2 --drop", "twice" },
};

TEST_EACH(a_wrong_fault_names_its_mistake, mistakes)
{
	struct fault fault;

	ck_assert(!fault_parse(mistakes[_i][0], &fault, &error));
	ck_assert_msg(error.wrong_input && strstr(error.text, mistakes[_i][1]), "%s", error.text);
}
