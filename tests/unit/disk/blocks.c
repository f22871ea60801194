/* The commands that move or compare data. */
#include "tests/unit/disk/example.h"

#include <string.h>

static uint8_t data[2048];

static const uint8_t *two_halves(uint8_t first, uint8_t second)
{
	memset(data, first, 512);
	memset(data + 512, second, 512);
	return data;
}

/* Each is for two blocks at LBA 7. */
static const struct {
	const char *write;
	const char *read;
} forms[] = {
	{ "0a 00 00 07 02 00", "08 00 00 07 02 00" },
	{ "2a 08 00 00 00 07 00 00 02 00", "28 08 00 00 00 07 00 00 02 00" },
	{ "aa 10 00 00 00 07 00 00 00 02 00 00", "a8 10 00 00 00 07 00 00 00 02 00 00" },
	{ "8a 00 00*7 07 00 00 00 02 00 00", "88 00 00*7 07 00 00 00 02 00 00" },
	{ "2e 02 00 00 00 07 00 00 02 00", "08 00 00 07 02 00" },
	{ "ae 00 00 00 00 07 00 00 00 02 00 00", "08 00 00 07 02 00" },
	{ "8e 00 00*7 07 00 00 00 02 00 00", "08 00 00 07 02 00" },
};

TEST_EACH(every_form_of_write_reads_back, forms)
{
	struct rig *rig = example_open(PLAIN);

	assert_good(rig_send_data(rig, two_halves(1, 2), 1024, "%s", forms[_i].write));
	assert_good(rig_send(rig, "35 00*9"));

	struct exchange *read = rig_send(rig, "%s", forms[_i].read);

	ck_assert_uint_eq(read->len, 1024);
	ck_assert_mem_eq(read->data, data, 1024);
	assert_block_holds(rig, 9, 0);
}

static const struct {
	int model;
	const char *cdb;
	const char *answer;
} answers[] = {
	{ FUJITSU, "3f 40 00 00 00 09 00*4", "5/24/00" },
	{ MAXTOR, "3f 80 00 00 00 09 00*4", "5/24/00" },
	{ FUJITSU, "a8 00*11", "5/20/00" },
	{ MAXTOR, "aa 00*11", "5/20/00" },
	{ FUJITSU, "ae 00*11", "5/20/00" },
	{ MAXTOR, "af 00*11", "5/20/00" },
	{ PLAIN, "28 00 00 00 01 17 00 00 02 00", "5/21/00" },
	{ PLAIN, "8a 00 ff*8 00 00 00 02 00 00", "5/21/00" },
	{ PLAIN, "2f 00 00 00 01 17 00 00 02 00", "5/21/00" },
	{ PLAIN, "2f 04 00*8", "5/24/00" },
	{ PLAIN, "28 20 00*8", "5/24/00" },
	{ PLAIN, "91 00 00*6 01 19 00*6", "5/21/00" },
	{ PLAIN, "34 02 00 00 01 17 00 00 01 00", "GOOD" },
	{ PLAIN, "90 00 00*6 01 17 00 00 00 02 00 00", "5/21/00" },
	{ PLAIN, "8b 00 00*6 01 18 00 00 00 01 00 00", "5/21/00" },
	{ PLAIN, "41 00 00 00 01 18 00*4", "5/21/00" },
	{ PLAIN, "41 00 00*8", "5/24/00" },
	{ PLAIN, "9e 12 00*6 01 18 00 00 00 ff 00 00", "5/21/00" },
	{ PLAIN, "42 00*9", "GOOD" },
	{ PLAIN, "3e 00 00 00 01 18 00 02 20 00", "5/21/00" },
	{ FUJITSU, "01 00*5", "GOOD" },
	{ MAXTOR, "2b 00 00 00 01 18 00*4", "5/21/00" },
	{ FUJITSU, "42 00*9", "5/20/00" },
	{ MAXTOR, "89 00*15", "5/20/00" },
	{ MAXTOR, "41 08 00*8", "5/24/00" },
	{ FUJITSU, "12 01 b2 00 ff 00", "5/24/00" },
};

TEST_EACH(commands_without_data_get_their_answers, answers)
{
	assert_answer(rig_send(example_open(answers[_i].model), "%s", answers[_i].cdb),
		      answers[_i].answer);
}

TEST(verify_compares_in_each_way)
{
	struct rig *rig = example_open(PLAIN);

	assert_good(write_blocks(rig, 0, 3, 1));
	assert_good(rig_send_data(rig, two_halves(1, 1), 1024, "2f 02 00*6 02 00"));
	assert_fails_at(rig_send_data(rig, two_halves(1, 2), 1024, "2f 02 00*6 02 00"), "E/1D/00",
			512);
	assert_good(rig_send_data(rig, data, 512, "2f 06 00*6 03 00"));
	assert_answer(rig_send_data(rig, data, 512, "2f 06 00*6 04 00"), "E/1D/00");
	assert_answer(rig_send_data(rig, data, 100, "2f 06 00*6 03 00"), "5/24/00");
}

TEST(compare_and_write_writes_only_on_a_match)
{
	const char *cdb = "89 08 00*7 09 00 00 00 01 00 00";
	struct rig *rig = example_open(PLAIN);

	assert_good(rig_send_data(rig, two_halves(0, 5), 1024, "%s", cdb));
	assert_fails_at(rig_send_data(rig, two_halves(0, 6), 1024, "%s", cdb), "E/1D/00", 0);
	assert_answer(rig_send_data(rig, two_halves(5, 6), 2048, "%s", cdb), "5/24/00");
	assert_block_holds(rig, 9, 5);
	inject(rig, DEFECT_LATENT, "9");
	assert_fails_at(rig_send_data(rig, data, 1024, "%s", cdb), "3/11/00", 9);
}

TEST(orwrite_sets_bits)
{
	struct rig *rig = example_open(PLAIN);

	assert_good(write_blocks(rig, 0, 2, 0x11));
	assert_good(rig_send_data(rig, two_halves(0x03, 0x80), 1024, "8b 00*12 02 00 00"));
	assert_block_holds(rig, 0, 0x13);
	assert_block_holds(rig, 1, 0x91);
}

TEST_MODELS(write_same_fills_to_the_end_and_reallocates)
{
	struct rig *rig = example_open(_i);

	inject(rig, DEFECT_LATENT, "270");
	assert_good(rig_send_data(rig, two_halves(7, 7), 512, "41 00 00 00 00 02 00*4"));
	assert_block_holds(rig, 1, 0);
	assert_block_holds(rig, 270, 7);
	assert_block_holds(rig, 279, 7);
	assert_good(rig_send_data(rig, two_halves(0, 0), 512, "41 00 00 00 00 02 00 00 01 00"));
	assert_block_holds(rig, 2, 0);
	assert_block_holds(rig, 3, 7);
}

TEST(a_real_drive_fills_the_whole_disk_with_one_write_same)
{
	struct rig *rig = rig_open("d,model=fujitsu-c141");

	assert_good(rig_send_data(rig, two_halves(7, 7), 512, "41 00*9"));
	assert_answer(rig_send_data(rig, data, 512, "41 00 00 00 00 01 00*4"), "5/24/00");
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_block_holds(rig, 143638991, 7);
	assert_good(rig_send_data(rig, two_halves(0, 0), 512, "41 00 00 00 00 01 00*4"));
	assert_block_holds(rig, 0, 7);
	assert_block_holds(rig, 143638991, 0);
}

TEST(the_plain_disk_states_its_limits_and_keeps_them)
{
	struct rig *rig = rig_open("d,model=disk");

	assert_hex(rig_send(rig, "12 01 b0 00 ff 00")->data,
		   "00 b0 00 3c 00 ff 00 00 00 01 00 00 00*8 ff*4 00 00 01 00 00 00 00 01 00*4 "
		   "00*5 01 00 00");
	assert_hex(rig_send(rig, "12 01 b1 00 ff 00")->data, "00 b1 00 3c 1c 20");
	assert_hex(rig_send(rig, "12 01 b2 00 ff 00")->data, "00 b2 00 04 00 e0 02 00");
	assert_answer(rig_send(rig, "88 00 00*8 00 01 00 01 00 00"), "5/24/00");
	assert_answer(rig_send_data(rig, data, 512, "93 08 00*8 00 01 00 01 00 00"), "5/24/00");
}

TEST(unmapped_blocks_read_as_zeros_and_show_in_their_status)
{
	const char *unmap = "42 00*7 28 00";
	struct rig *rig = example_open(PLAIN);

	assert_good(write_blocks(rig, 0, 10, 9));
	assert_answer(rig_send_list(rig, unmap,
				    "00 26 00 20 00*4 00*11 01 00*4 00*6 01 17 00 00 00 02 00*4"),
		      "5/21/00");
	assert_answer(rig_send_list(rig, "42 00*7 04 00", "00*4"), "5/1A/00");
	assert_good(rig_send_list(rig, unmap, "00 26 00 20 00*4 00*7 02 00 00 00 03 00*4 00*16"));
	assert_good(rig_send_data(rig, two_halves(0, 0), 512, "41 08 00 00 00 05 00 00 01 00"));
	assert_good(rig_send_data(rig, two_halves(4, 4), 512, "41 08 00 00 00 06 00 00 01 00"));
	assert_block_holds(rig, 0, 9);
	assert_block_holds(rig, 4, 0);
	assert_block_holds(rig, 6, 4);

	inject(rig, DEFECT_LATENT, "278 279");
	assert_hex(
		rig_send(rig, "9e 12 00*7 01 00 00 00 ff 00 00")->data,
		"00 00 00 54 00*4 00*7 01 00 00 00 01 00*4 00*7 02 00 00 00 04 01 00*3 "
		"00*7 06 00 00 00 04 00*4 00*7 0a 00 00 01 0c 01 00*3 00*6 01 16 00 00 00 02 00*4");
}

TEST_MODELS(read_long_tells_the_true_length)
{
	struct rig *rig = example_open(_i);

	/* 520 less 544, with ILI. */
	assert_hex(rig_send(rig, "3e 00 00*5 02 08 00")->sense,
		   "f0 00 25 ff ff ff e8 0a 00*4 24 00");
	assert_good(rig_send(rig, "3e 00*9"));
}

TEST_MODELS(a_wrong_ecc_spoils_a_block_until_it_is_put_right)
{
	const char *read_long = "3e 00 00 00 00 09 00 02 20 00";
	const char *write_long = "3f 00 00 00 00 09 00 02 20 00";
	struct rig *rig = example_open(_i);

	assert_good(write_blocks(rig, 9, 1, 0x42));
	memcpy(data, rig_send(rig, "%s", read_long)->data, 544);
	data[100] ^= 0xff;
	assert_good(rig_send_data(rig, data, 544, "%s", write_long));
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_text(unreadable_blocks(rig), "9");
	ck_assert_mem_eq(rig_send(rig, "%s", read_long)->data, data, 544);
	assert_answer(rig_send(rig, "3e 02 00 00 00 09 00 02 20 00"), "3/11/00");

	data[100] ^= 0xff;
	assert_good(rig_send_data(rig, data, 544, "%s", write_long));
	assert_block_holds(rig, 9, 0x42);
	assert_text(grown_list(rig), "");
}

TEST(a_marked_block_heals_without_moving)
{
	struct rig *rig = example_open(PLAIN);

	assert_good(rig_send(rig, "3f 40 00 00 00 09 00*4"));
	assert_good(rig_send(rig, "9f d1 00*7 0a 00*6"));
	assert_good(rig_send(rig, "3f 40 00 00 00 0b 00*4"));
	assert_fails_at(rig_send(rig, "9e 11 00*7 09 00 00 02 20 00 00"), "3/11/00", 9);
	assert_fails_at(read_block(rig, 10), "3/11/14", 10);
	assert_good(write_blocks(rig, 9, 2, 1));
	assert_text(unreadable_blocks(rig), "11");
	assert_good(format_with(rig, 0x00, NULL));
	assert_text(unreadable_blocks(rig), "");
	assert_text(grown_list(rig), "");
}

TEST_MODELS(only_fujitsu_reassigns_a_block_with_its_errors)
{
	struct rig *rig = example_open(_i);

	assert_good(rig_send_list(rig, "3f 00 00 00 00 09 00 02 20 00", "ff*544"));
	assert_good(reassign_block(rig, 9));
	assert_text(unreadable_blocks(rig), _i == FUJITSU ? "9" : "");
}
