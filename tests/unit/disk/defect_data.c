/* READ DEFECT DATA in each form, on a disk whose LBAs 11 and then 10 were reassigned. */
#include "tests/unit/disk/example.h"

#define P_SECTORS                                                                                  \
	"00*7 05 00 00 02 00 00*4 00 00 02 01 00 00 00 07 00 00 03 00 00 00 00 03 00 00 05 01 00 " \
	"00 00 0f"

static const struct {
	int model;
	const char *cdb;
	const char *data;
	const char *answer;
} readings[] = {
	{ PLAIN, "37 00 1d 00*4 00 ff 00", "00 1d 00 38 " P_SECTORS " 00*7 0b 00*7 0c", "GOOD" },
	{ FUJITSU, "37 00 1d 00*4 00 ff 00", "00 1d 00 38 " P_SECTORS " 00*7 0b 00*7 0c", "GOOD" },
	{ MAXTOR, "37 00 1d 00*4 00 ff 00", "00 1d 00 38 " P_SECTORS " 00*7 0c 00*7 0b", "GOOD" },
	{ PLAIN, "37 00 14 00*4 00 0c 00", "00 14 00 28 00*6 0b e0", "GOOD" },
	{ PLAIN, "37 00 0c 00*4 00 04 00", "00 0c 00 10", "GOOD" },
	{ PLAIN, "37 00 05 00*4 00 ff 00", "00 05 00 00", "GOOD" },
	{ MAXTOR, "37 00 05 00*4 00 ff 00", "00 05 00 00", "GOOD" },
	{ FUJITSU, "37 00 05 00*4 00 ff 00", "00 05 00 38", "GOOD" },
	{ PLAIN, "37 00 08 00*4 00 ff 00", "00 08 00 08 00 00 00 0a 00 00 00 0b", "GOOD" },
	{ PLAIN, "37 00 0b 00*4 00 ff 00", "00 0b 00 10 00*7 0a 00*7 0b", "GOOD" },
	{ FUJITSU, "37 00 10 00*4 00 ff 00",
	  "00 10 00 10 00 00 00 05 00 00 00 4e 00 00 00 68 00 00 00 77", "GOOD" },
	{ MAXTOR, "37 00 10 00*4 00 ff 00", "00 10 00 04 00 00 00 77", "GOOD" },
	{ FUJITSU, "37 00 0b 00*4 00 ff 00", "00 0d 00 10 00*7 0b 00*7 0c", "1/1C/00" },
	{ PLAIN, "37 00 0e 00*4 00 ff 00", "00 0d 00 10 00*7 0b 00*7 0c", "1/1C/00" },
	{ MAXTOR, "b7 15 00*4 00 00 00 ff 00 00", "00 15 00 00 00 00 00 28 " P_SECTORS, "GOOD" },
	{ PLAIN, "b7 1d 00 00 00 06 00 00 00 ff 00 00", "00 1d 00 00 00 00 00 08 00*7 0c", "GOOD" },
	{ PLAIN, "b7 1d 00 00 00 09 00 00 00 ff 00 00", "00 1d 00*6", "GOOD" },
	{ FUJITSU, "b7 1d 00 00 00 06 00 00 00 ff 00 00", "", "5/24/00" },
};

TEST_EACH(the_lists_read_back, readings)
{
	struct rig *rig = example_open(readings[_i].model);

	assert_good(reassign_block(rig, 11));
	assert_good(reassign_block(rig, 10));
	rig_restart(rig);
	rig_clear_attentions(rig);

	struct exchange *list = rig_send(rig, "%s", readings[_i].cdb);

	assert_answer(list, readings[_i].answer);
	ck_assert_uint_eq(list->len, hex("%s", readings[_i].data).len);
	assert_hex(list->data, "%s", readings[_i].data);
}

TEST(primary_defects_keep_their_exact_offsets)
{
	struct rig *rig = rig_open("d,model=fujitsu-c141," EXAMPLE_GEOMETRY);

	inject(rig, DEFECT_PRIMARY, "0/0/@3100 0/0/@3200 0/0/@3600");
	assert_hex(rig_send(rig, "37 00 14 00*4 00 ff 00")->data,
		   "00 14 00 18 00*6 0c 1c 00*6 0c 80 00*6 0e 10");
	assert_text(primary_list(rig), "0/0/5");
}

TEST(a_lost_list_cannot_be_read_and_the_other_can)
{
	struct rig *rig = example_open(MAXTOR);

	request_on(rig, REQUEST_LOSE_DEFECTS, DEFECT_GROWN);
	assert_answer(rig_send(rig, "37 00 1d 00*4 00 ff 00"), "3/1C/02");
	assert_text(primary_list(rig), EXAMPLE_PRIMARY);
}

/* sginfo moves to the 12-byte command when it sees FFF8h. */
TEST(a_list_too_long_for_the_short_command_says_so)
{
	struct rig *rig = rig_open("d,capacity=24TB");

	ck_assert(
		rig_request(rig, (struct request){ REQUEST_ADD_RANDOM_DEFECTS,
						   .defect_kind = DEFECT_PRIMARY, .count = 9000 }));
	assert_hex(rig_send(rig, "37 00 14 00*4 00 04 00")->data, "00 14 ff f8");
	ck_assert_uint_eq(rig_send(rig, "b7 14 00*4 00 10 00 00 00 00")->len, 8 + 9000 * 8);
	assert_answer(rig_send(rig, "b7 10 00*4 00 00 00 08 00 00"), "1/1C/00");
}
