/* Defects on a disk in use: injection, failing blocks, AWRE and REASSIGN BLOCKS. */
#include "tests/unit/disk/example.h"

#include <string.h>

#define REASSIGN "07 00 00 00 00 00"

TEST_MODELS(a_read_returns_the_blocks_before_the_flaw_and_its_lba)
{
	struct rig *rig = example_open(_i);

	inject(rig, DEFECT_LATENT, "12");

	struct exchange *read = rig_send(rig, "28 00 00 00 00 0a 00 00 05 00");

	assert_hex(read->sense, "f0 00 03 00 00 00 0c 0a 00*4 11 00");
	ck_assert_uint_eq(read->len, 1024);
	assert_text(grown_list(rig), "");
}

TEST_MODELS(a_write_reallocates_a_flawed_block)
{
	struct rig *rig = example_open(_i);

	inject(rig, DEFECT_LATENT, "200 202 210");
	assert_good(write_blocks(rig, 199, 5, 0x42));
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_text(grown_list(rig), "5/0/12 5/0/14");
	assert_text(sector_of(rig, 200), "5/1/14");
	assert_text(sector_of(rig, 202), "8/0/1"); /* the cell's other spare is in the P list */
	assert_text(unreadable_blocks(rig), "210");
	assert_block_holds(rig, 202, 0x42);
}

TEST_MODELS(spares_run_out_with_the_sense_of_the_model)
{
	struct rig *rig = example_open(_i);
	const char *sense = _i == MAXTOR ? "3/32/00" : "4/32/00";

	/* The second cell has no spare left, and the alternate cylinder 31. */
	inject(rig, DEFECT_LATENT, "2/0/track 3/1/track");
	assert_good(write_blocks(rig, 78, 19, 0x42));
	assert_fails_at(write_blocks(rig, 136, 20, 0x42), sense, 148);
	assert_block_holds(rig, 147, 0x42);

	struct exchange *reassign =
		rig_send_list(rig, REASSIGN, "00 00 00 08 00 00 00 01 00 00 00 02");

	assert_fails_at(reassign, sense, 2);
	assert_hex(reassign->sense + 8, "00 00 00 02");
	assert_text(sector_of(rig, 1), "1/1/19");
}

TEST_MODELS(reassigning_keeps_what_can_be_read)
{
	struct rig *rig = example_open(_i);

	assert_good(write_blocks(rig, 220, 2, 0x42));
	inject(rig, DEFECT_LATENT, "221 7/1/14");
	assert_good(rig_send_list(rig, REASSIGN, "00 00 00 08 00 00 00 dc 00 00 00 dd"));
	assert_block_holds(rig, 220, 0x42);
	assert_block_holds(rig, 221, 0);
	assert_text(sector_of(rig, 220), "7/1/15"); /* past the flawed spare */
	assert_good(reassign_block(rig, 220));
	assert_text(sector_of(rig, 220), "8/0/2");
	assert_text(grown_list(rig), "6/0/2 6/0/3 7/1/15");
}

static const struct {
	int model;
	uint8_t byte_1;
	const char *list;
	const char *answer;
	const char *grown;
} reassignments[] = {
	{ PLAIN, 0, "00*4", "GOOD", "" },
	{ PLAIN, 0, "00 00 00 0c 00 00 00 02 00 00 00 01 00 00 00 02", "GOOD", "0/0/1 0/0/2" },
	{ PLAIN, 3, "00 00 00 08 00*7 01", "GOOD", "0/0/1" },
	{ FUJITSU, 0, "00 00 00 08 00 00 00 02 00 00 00 01", "GOOD", "0/0/1 0/0/2" },
	{ FUJITSU, 0, "00 00 00 0c 00 00 00 02 00 00 00 01 00 00 00 02", "5/26/00", "" },
	{ FUJITSU, 0, "00 00 08 00", "5/26/00", "" },
	{ FUJITSU, 2, "00 00 00 08 00*8", "5/24/00", "" },
	{ MAXTOR, 0, "00 00 00 08 00 00 00 02 00 00 00 01", "5/26/00", "" },
	{ PLAIN, 0, "00 00 00 08 00 00 00 02 00 00 01 18", "5/21/00", "" },
	{ PLAIN, 0, "00 00 00 03 00*3", "5/26/00", "" },
	{ PLAIN, 0, "00 01 00 04 00*4", "5/26/00", "" },
	{ PLAIN, 0, "00 00 00 08 00*4", "5/1A/00", "" },
	{ PLAIN, 0, "00", "5/1A/00", "" },
};

TEST_EACH(a_reassign_list_is_taken_whole_or_not_at_all, reassignments)
{
	struct rig *rig = example_open(reassignments[_i].model);
	struct hex list = hex("%s", reassignments[_i].list);

	assert_answer(
		rig_send_data(rig, list.bytes, list.len, "07 %02x 00*4", reassignments[_i].byte_1),
		reassignments[_i].answer);
	assert_text(grown_list(rig), reassignments[_i].grown);
}

TEST(reassigning_needs_the_grown_list)
{
	struct rig *rig = example_open(PLAIN);

	request_on(rig, REQUEST_LOSE_DEFECTS, DEFECT_GROWN);
	assert_answer(reassign_block(rig, 1), "3/1C/02");
	ck_assert(!rig_request(
		rig, (struct request){ REQUEST_LOSE_DEFECTS, .defect_kind = DEFECT_LATENT }));
}

TEST_TIMES(a_listed_defect_moves_its_block_and_no_other, 2)
{
	enum defect_kind kind = _i ? DEFECT_GROWN : DEFECT_PRIMARY;
	struct rig *rig = rig_open("d," EXAMPLE_GEOMETRY);

	assert_good(write_blocks(rig, 10, 1, 0x42));
	inject(rig, kind, "10 0/0/10 1/1/18");
	assert_text(sector_of(rig, 10), "1/1/19");
	assert_text(sector_of(rig, 11), "0/0/11");
	assert_block_holds(rig, 10, 0x42);
	assert_text(_i ? grown_list(rig) : primary_list(rig), "0/0/10 1/1/18");

	request_on(rig, REQUEST_CLEAR_DEFECTS, kind);
	assert_text(sector_of(rig, 10), "1/1/19");
	assert_good(format_with(rig, 0x10, "00 00 00 00"));
	assert_text(sector_of(rig, 10), "0/0/10");
	assert_text(grown_list(rig), "");
}

static const struct {
	const char *defects;
	const char *complaint;
} wrong_additions[] = {
	{ "1 280", "LBA 280 is off the disk (0 to 279)" },
	{ "1 9/0/0", "cylinder 9 is off the disk (0 to 8)" },
	{ "1 0/2/0", "head 2 is off the disk (0 to 1)" },
	{ "1 4/0/16", "sector 16 is off the disk (0 to 15)" },
	{ "1 0/0/@12000", "offset 12000 is off the disk (0 to 11999)" },
	{ "0/1/track 1/0/track", "too few spares" },
};

TEST_EACH(a_wrong_addition_adds_nothing, wrong_additions)
{
	struct rig *rig = example_open(PLAIN);

	ck_assert(!try_inject(rig, DEFECT_GROWN, wrong_additions[_i].defects));
	ck_assert_msg(strstr(rig->error.text, wrong_additions[_i].complaint), "%s",
		      rig->error.text);
	assert_text(grown_list(rig), "");
	assert_text(sector_of(rig, 1), "0/0/1");
}

TEST(the_defects_of_a_spec_slip_and_its_lbas_are_those_a_host_sees)
{
	struct rig *rig =
		rig_open("d," EXAMPLE_GEOMETRY ",primary=%s,grown=%s,latent=%s",
			 defect_file("p", "0/0/5"), defect_file("g", "10"), defect_file("l", "20"));

	assert_text(grown_list(rig), "0/0/11");
	assert_text(sector_of(rig, 10), "0/0/12");
	assert_text(unreadable_blocks(rig), "20");
}

TEST(a_listing_names_each_defect_as_it_was_given)
{
	struct rig *rig = example_open(PLAIN);
	struct defect_set set = { 0 };

	inject(rig, DEFECT_LATENT, "6/1/track 0/1/@3600 0/1/@3100 0/1/@40 10");
	assert_text(unreadable_blocks(rig),
		    "10 19 24 234 235 236 237 238 239 240 241 242 243 244 245 246 247 248 249");
	ck_assert(unit_list_defects(rig->unit, DEFECT_LATENT, &set, &rig->error));
	ck_assert_uint_eq(set.count, 5);
	ck_assert(set.entries[0].form == DEFECT_AT_SECTOR && set.entries[0].position == 11);
	ck_assert(set.entries[1].form == DEFECT_AT_SECTOR && set.entries[1].lba == 19);
	ck_assert(set.entries[2].form == DEFECT_AT_OFFSET && set.entries[2].lba == 24);
	ck_assert(set.entries[3].position == 3600 && set.entries[3].lba == DEFECT_NO_LBA);
	ck_assert(set.entries[4].form == DEFECT_WHOLE_TRACK && set.entries[4].cylinder == 6);
	defect_set_release(&set);
	request_on(rig, REQUEST_CLEAR_DEFECTS, DEFECT_LATENT);
	assert_text(unreadable_blocks(rig), "");
}

static bool add_random(struct rig *rig, enum defect_kind kind, uint64_t count, uint64_t seed)
{
	return rig_request(rig, (struct request){ REQUEST_ADD_RANDOM_DEFECTS, .defect_kind = kind,
						  .count = count, .seed = seed });
}

TEST(random_defects_are_new_and_repeatable)
{
	struct rig *rig = example_open(PLAIN);
	char first[64];

	ck_assert(add_random(rig, DEFECT_LATENT, 8, 7));
	strncpy(first, unreadable_blocks(rig), sizeof(first) - 1)[sizeof(first) - 1] = '\0';
	request_on(rig, REQUEST_CLEAR_DEFECTS, DEFECT_LATENT);
	ck_assert(add_random(rig, DEFECT_LATENT, 8, 8));
	ck_assert_str_ne(unreadable_blocks(rig), first);
	request_on(rig, REQUEST_CLEAR_DEFECTS, DEFECT_LATENT);
	ck_assert(add_random(rig, DEFECT_LATENT, 8, 7));
	assert_text(unreadable_blocks(rig), first);

	ck_assert(!add_random(rig, DEFECT_LATENT, 273, 7));
	ck_assert(add_random(rig, DEFECT_LATENT, 272, 7));
	ck_assert_uint_eq(defect_count(rig, DEFECT_LATENT), EXAMPLE_BLOCKS);
}

TEST(a_hundred_thousand_defects_survive_a_format_and_a_restart)
{
	struct rig *rig = rig_open("d,capacity=24TB");

	ck_assert(add_random(rig, DEFECT_GROWN, 100000, 1));
	assert_good(format_with(rig, 0x00, NULL));
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_hex(rig_send(rig, "b7 0d 00*4 00 00 00 08 00 00")->data, "00 0d 00 00 00 0c 35 00");
}

/* At 520 bytes, the old sectors 1, 2 and 5 begin in a lead-in, and 6 and 7 in a gap. */
TEST(what_is_listed_after_a_new_block_length_loads_as_the_same_blocks)
{
	struct rig *rig = rig_open("d," EXAMPLE_GEOMETRY);
	struct rig *copy = rig_open("d," EXAMPLE_GEOMETRY ",block-size=520");
	struct defect_set listed = { 0 };

	inject(rig, DEFECT_LATENT, "0/0/1 0/0/2 0/0/5 0/0/6 0/0/7 0/0/9 0/0/15 0/1/@3590 1/0/@700");
	assert_good(select_blocks(rig, 0, 520));
	assert_good(format_with(rig, 0x18, "00 a0 00 00"));
	ck_assert(unit_list_defects(rig->unit, DEFECT_LATENT, &listed, &rig->error));
	ck_assert(rig_request(copy, (struct request){ .kind = REQUEST_ADD_DEFECTS,
						      .defect_kind = DEFECT_LATENT,
						      .defects = &listed }));
	assert_text(unreadable_blocks(rig), "1 2 5 6 8 14 24 39");
	assert_text(unreadable_blocks(copy), "1 2 5 6 8 14 24 39");
	defect_set_release(&listed);
}

TEST(blocks_that_leave_a_flawed_track_leave_the_others_on_it)
{
	struct rig *rig = rig_open("d,heads=1,zones=8x6,cell=8,spares=6");

	inject(rig, DEFECT_LATENT, "1/0/track 12");
	assert_good(reassign_block(rig, 8));
	assert_text(unreadable_blocks(rig), "6 7 9 10 11 12");
	inject(rig, DEFECT_GROWN, "6 11");
	assert_text(unreadable_blocks(rig), "7 9 10 12");
	inject(rig, DEFECT_LATENT, "8");
	assert_text(unreadable_blocks(rig), "7 8 9 10 12");
	assert_good(write_blocks(rig, 8, 2, 1));
	assert_text(unreadable_blocks(rig), "7 10 12");
}
