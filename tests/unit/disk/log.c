/* The log pages. */
#include "tests/unit/disk/example.h"

static struct exchange *log_page(struct rig *rig, uint8_t code, uint8_t subpage)
{
	return rig_send(rig, "4d 00 %02x %02x 00 00 00 10 00 00", 0x40 | code, subpage);
}

TEST_MODELS(the_supported_pages_are_listed)
{
	struct rig *rig = example_open(_i);

	assert_hex(log_page(rig, 0, 0)->data, "00 00 00 06 00 02 03 05 08 2f");
	assert_hex(log_page(rig, 0x2f, 0)->data, "2f 00 00 08 00 00 03 04 00 00");
	assert_hex(log_page(rig, 0x0d, 0)->sense + 12, "24 00 00 cd 00 02");
	assert_hex(log_page(rig, 0x02, 1)->sense + 12, "24 00 00 c0 00 03");
	if (_i == PLAIN)
		assert_hex(log_page(rig, 0, 0xff)->data,
			   "40 ff 00 10 00 00 00 ff 02 00 03 00 05 00 08 00 15 01 2f 00");
	else
		assert_answer(log_page(rig, 0x15, 1), "5/24/00");
}

TEST_MODELS(the_format_status_tells_of_the_last_format)
{
	struct rig *rig = example_open(_i);

	inject(rig, DEFECT_LATENT, "200 8/1/15");
	assert_good(reassign_block(rig, 1));
	assert_good(rig_send_list(rig, "04 18 00*4", "00 82 00 00"));
	rig_advance(rig, DEFAULT_FORMAT_US + 3 * MINUTE_US);
	assert_good(reassign_block(rig, 2));
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_hex(log_page(rig, 0x08, 0)->data,
		   "08 00 00 34 00 00 03 04 00 82 00 00 00 01 00 08 00*7 02 00 02 00 08 00*7 01 "
		   "00 03 00 08 00*7 01 00 04 00 04 00 00 00 03");
}

/* From parameter 5 on: the bytes processed, and the errors that were not corrected. */
static void assert_counters(struct rig *rig, uint8_t code, const char *bytes, unsigned failures)
{
	assert_hex(rig_send(rig, "4d 00 %02x 00 00 00 05 00 ff 00", 0x40 | code)->data,
		   "%02x 00 00 14 00 05 00 08 00*6 %s 00 06 00 04 00 00 00 %02x", code, bytes,
		   failures);
}

TEST(the_error_counters_count_and_can_be_reset)
{
	struct rig *rig = example_open(PLAIN);

	inject(rig, DEFECT_LATENT, "12");
	assert_good(write_blocks(rig, 0, 3, 1));
	assert_answer(rig_send(rig, "08 00 00 0a 04 00"), "3/11/00");
	assert_good(rig_send(rig, "2f 00*7 01 00"));
	assert_counters(rig, 0x02, "06 00", 0);
	assert_counters(rig, 0x03, "04 00", 1);
	assert_counters(rig, 0x05, "02 00", 0);
	assert_answer(rig_send(rig, "4d 00 43 00 00 00 07 00 ff 00"), "5/24/00");

	assert_good(rig_send(rig, "4c 02 43 00*7"));
	assert_counters(rig, 0x03, "00 00", 0);
	assert_counters(rig, 0x02, "06 00", 0);
	assert_good(rig_send(rig, "4c 02 40 00*7"));
	assert_counters(rig, 0x02, "00 00", 0);
}

TEST(a_block_is_pending_from_a_failed_read_until_it_is_mended)
{
	struct rig *rig = example_open(PLAIN);

	inject(rig, DEFECT_LATENT, "12 13 14");
	assert_hex(log_page(rig, 0x15, 1)->data, "55 01 00 08 00 00 03 04 00*4");
	rig_advance(rig, 2 * HOUR_US);
	assert_text(unreadable_blocks(rig), "12 13 14");
	assert_good(write_blocks(rig, 12, 1, 0));
	assert_good(reassign_block(rig, 14));
	rig_restart(rig);
	rig_clear_attentions(rig);
	assert_hex(log_page(rig, 0x15, 1)->data,
		   "55 01 00 18 00 00 03 04 00 00 00 01 00 01 03 0c 00 00 00 02 00*7 0d");
}
