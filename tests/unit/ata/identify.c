/* IDENTIFY DEVICE, SET FEATURES and the power modes. */
#include "tests/unit/ata/host.h"

TEST(identify_names_the_drive_and_sums_to_zero)
{
	struct exchange *identify = ata_read(rig_open(SMALL_ATA), 0xec, .count = 1);

	ck_assert_uint_eq(identify->len, SECTOR);
	ck_assert_mem_eq(identify->data + 46, "FMOAAA07", 8);
	ck_assert_mem_eq(identify->data + 54, "GHTSH SU270404LA6A04                    ", 40);
	ck_assert_uint_eq(identify->data[510], 0xa5);
	ck_assert_uint_eq(byte_sum(identify->data), 0);
}

static const struct {
	const char *keys;
	uint64_t lba48, lba28, cylinders, heads, sectors;
} sizes[] = {
	{ "", 7814037168, 0x0fffffff, 16383, 16, 63 },
	{ ",capacity=64MiB", 131072, 131072, 130, 16, 63 },
	{ ",heads=2,zones=4x20+4x16,cell=2,spares=2", 280, 280, 1, 4, 63 },
};

TEST_EACH(identify_gives_the_capacity_in_each_form, sizes)
{
	struct rig *rig = rig_open("ata,model=hgst-ata%s", sizes[_i].keys);

	ck_assert_uint_eq(identify_words(rig, 100, 4), sizes[_i].lba48);
	ck_assert_uint_eq(identify_words(rig, 60, 2), sizes[_i].lba28);
	ck_assert_uint_eq(identify_word(rig, 1), sizes[_i].cylinders);
	ck_assert_uint_eq(identify_word(rig, 3), sizes[_i].heads);
	ck_assert_uint_eq(identify_word(rig, 6), sizes[_i].sectors);
	ck_assert_uint_eq(scsi_capacity(rig), sizes[_i].lba48);
}

static const struct {
	const char *time;
	unsigned word;
} times[] = {
	{ "0s", 1 },	 { "2m", 1 },	     { "121s", 2 },
	{ "508m", 254 }, { "509m", 0x80ff }, { "2000h", 0xffff },
};

TEST_EACH(word_89_covers_the_format_time, times)
{
	ck_assert_uint_eq(identify_word(rig_open(SMALL_ATA ",format-time=%s", times[_i].time), 89),
			  times[_i].word);
}

TEST(the_caches_are_the_same_to_ata_and_scsi)
{
	struct rig *rig = rig_open(SMALL_ATA);

	ck_assert_uint_eq(identify_word(rig, 85) & 0x60, 0x60);
	assert_completed(ata_send(rig, 0xef, .feature = 0x82));
	assert_completed(ata_send(rig, 0xef, .feature = 0x55));
	ck_assert_uint_eq(identify_word(rig, 85) & 0x60, 0);
	assert_hex(rig_send(rig, "1a 08 08 00 ff 00")->data + 4, "08 12 00 00*9 20");
	fill_sector(rig, 0, 0x11);

	assert_good(rig_send_list(rig, "15 10 00 00 18 00", "00*4 08 12 04 00*9 20 01 00*6"));
	ck_assert_uint_eq(identify_word(rig, 85) & 0x60, 0x20);
	assert_completed(ata_send(rig, 0xef, .feature = 0xaa));
	ck_assert_uint_eq(identify_word(rig, 85) & 0x60, 0x60);
}

static const struct {
	uint8_t mode;
	bool taken;
	unsigned word_63, word_88;
} transfer_modes[] = {
	{ 0x01, true, 0x0007, 0x407f },	 { 0x0c, true, 0x0007, 0x407f },
	{ 0x22, true, 0x0407, 0x007f },	 { 0x42, true, 0x0007, 0x047f },
	{ 0x0d, false, 0x0007, 0x407f }, { 0x23, false, 0x0007, 0x407f },
	{ 0x47, false, 0x0007, 0x407f }, { 0x80, false, 0x0007, 0x407f },
};

TEST_EACH(one_dma_mode_is_selected, transfer_modes)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_ata(ata_send(rig, 0xef, .feature = 0x03, .count = transfer_modes[_i].mode),
		   transfer_modes[_i].taken ? "1/00/1D 50 00" : "B/00/00 51 04");
	ck_assert_uint_eq(identify_word(rig, 63), transfer_modes[_i].word_63);
	ck_assert_uint_eq(identify_word(rig, 88), transfer_modes[_i].word_88);
}

static unsigned power_mode(struct rig *rig)
{
	return returned_count(ata_send(rig, 0xe5));
}

static const uint8_t spin_downs[] = { 0xe0, 0xe2, 0xe6 };

TEST_EACH(standby_lasts_until_the_medium_is_needed, spin_downs)
{
	struct rig *rig = rig_open(SMALL_ATA);

	ck_assert_uint_eq(power_mode(rig), 0xff);
	assert_completed(ata_send(rig, spin_downs[_i]));
	identify_word(rig, 0);
	ck_assert_uint_eq(power_mode(rig), 0x00);
	sector_fill(rig, 0);
	ck_assert_uint_eq(power_mode(rig), 0xff);
}

static const struct {
	uint8_t count;
	uint64_t seconds;
} timers[] = {
	{ 1, 5 },      { 240, 1200 },  { 241, 1800 }, { 251, 19800 },
	{ 252, 1260 }, { 253, 28800 }, { 255, 1275 },
};

TEST_EACH(the_standby_timer_runs_from_the_last_access, timers)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_completed(ata_send(rig, 0xe3, .count = timers[_i].count));
	assert_aborted(ata_send(rig, 0xe3, .count = 254));
	rig_advance(rig, SECOND_US);
	sector_fill(rig, 0);
	rig_advance(rig, timers[_i].seconds * SECOND_US - 1);
	ck_assert_uint_eq(power_mode(rig), 0xff);
	rig_advance(rig, 1);
	ck_assert_uint_eq(power_mode(rig), 0x00);
}

TEST(start_stop_unit_becomes_a_power_command)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_good(rig_send(rig, "1b 00 00 00 00 00"));
	ck_assert_uint_eq(power_mode(rig), 0x00);
	assert_good(rig_send(rig, "1b 00 00 00 01 00"));
	ck_assert_uint_eq(power_mode(rig), 0xff);
	assert_answer(rig_send(rig, "1b 00 00 00 02 00"), "5/24/00");
}
