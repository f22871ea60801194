/* The host protected area and the device configuration overlay. */
#include "tests/unit/ata/host.h"

enum {
	ALL_SETS = 0x89
};

static struct exchange *set_max_28(struct rig *rig, uint32_t last)
{
	assert_completed(ata_send(rig, 0xf8));
	return ata_send(rig, 0xf9, .lba = last & 0xffffff, .head = (uint8_t)(last >> 24));
}

TEST(native_max_is_the_last_address_that_each_width_can_name)
{
	struct rig *rig = rig_open("ata,model=hgst-ata");

	ck_assert_uint_eq(returned_lba(ata_send(rig, 0x27, .extend = true)), 7814037167);
	assert_hex(ata_send(rig, 0xf8)->sense + 14, "00 ff 00 ff 00 ff 4f 50");
}

TEST(a_limit_hides_sectors_from_both_command_sets_and_keeps_their_data)
{
	struct rig *rig = rig_open(SMALL_ATA);

	fill_sector(rig, 200, 0x20);
	assert_completed(set_max(rig, 200, false));
	ck_assert_uint_eq(identify_words(rig, 100, 4), 200);
	ck_assert_uint_eq(scsi_capacity(rig), 200);
	ck_assert_uint_eq(returned_lba(ata_send(rig, 0x27, .extend = true)), 279);
	assert_completed(ata_send(rig, 0x40, .count = 1, .lba = 199));
	assert_aborted(ata_send(rig, 0x40, .count = 2, .lba = 199));
	assert_answer(rig_send(rig, "28 00 00 00 00 c8 00 00 01 00"), "5/21/00");
	assert_completed(set_max(rig, 280, false));
	ck_assert_uint_eq(sector_fill(rig, 200), 0x20);
}

TEST(other_initiators_hear_of_a_new_capacity)
{
	struct rig *rig = rig_open(SMALL_ATA);
	struct nexus *other = rig_attach(rig, "other");

	assert_completed(set_max(rig, 200, false));
	assert_good(rig_send(rig, "00*6"));
	rig->host = other;
	assert_answer(rig_send(rig, "00*6"), "6/2A/09");
}

TEST(set_max_must_follow_native_max_of_its_width)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_aborted(ata_send(rig, 0x37, .extend = true, .lba = 99));
	assert_completed(ata_send(rig, 0xf8));
	assert_aborted(ata_send(rig, 0x37, .extend = true, .lba = 99));
	assert_completed(ata_send(rig, 0x27, .extend = true));
	sector_fill(rig, 0);
	assert_aborted(ata_send(rig, 0x37, .extend = true, .lba = 99));
	assert_aborted(set_max(rig, 281, false));
	ck_assert_uint_eq(scsi_capacity(rig), 280);
}

TEST(a_limit_is_changed_only_in_the_width_that_set_it)
{
	struct rig *rig = rig_open("ata,model=hgst-ata");

	assert_completed(set_max_28(rig, 0x1234567));
	ck_assert_uint_eq(scsi_capacity(rig), 0x1234568);
	assert_aborted(set_max(rig, 100, false));
	assert_completed(set_max_28(rig, 0xfffffff));
	ck_assert_uint_eq(scsi_capacity(rig), 7814037168);
	assert_completed(set_max(rig, 100, false));
	assert_aborted(set_max_28(rig, 50));
}

TEST(a_volatile_limit_gives_way_to_the_saved_one)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_completed(set_max(rig, 200, true));
	assert_aborted(set_max(rig, 210, true));
	assert_completed(set_max(rig, 100, false));
	reset_drive(rig, RESET_UNIT);
	ck_assert_uint_eq(scsi_capacity(rig), 100);
	reset_drive(rig, RESET_TARGET);
	ck_assert_uint_eq(scsi_capacity(rig), 200);
	assert_completed(set_max(rig, 210, true));
	assert_completed(set_max(rig, 280, false));
	restart_drive(rig);
	ck_assert_uint_eq(scsi_capacity(rig), 210);
}

TEST(an_overlay_lowers_the_native_maximum_until_it_is_restored)
{
	struct rig *rig = rig_open(SMALL_ATA);
	struct exchange *offer;

	assert_completed(set_overlay(rig, 250, ALL_SETS));
	restart_drive(rig);
	ck_assert_uint_eq(scsi_capacity(rig), 250);
	ck_assert_uint_eq(returned_lba(ata_send(rig, 0x27, .extend = true)), 249);
	assert_not_found(ata_send(rig, 0x40, .count = 1, .lba = 250));

	offer = ata_read(rig, 0xb1, .feature = 0xc2);
	assert_hex(offer->data, "02 00 00*4 17 01 00*6 89 00");
	ck_assert_uint_eq(offer->data[510], 0xa5);
	ck_assert_uint_eq(byte_sum(offer->data), 0);

	assert_completed(ata_send(rig, 0xb1, .feature = 0xc0));
	ck_assert_uint_eq(scsi_capacity(rig), 280);
}

TEST(an_overlay_takes_feature_sets_away)
{
	struct rig *rig = rig_open(SMALL_ATA);

	ck_assert_uint_eq(identify_word(rig, 82) & 0x403, 0x403);
	assert_completed(set_overlay(rig, 280, 0));
	ck_assert_uint_eq(identify_word(rig, 82) & 0x403, 0);
	ck_assert_uint_eq(identify_word(rig, 85) & 0x403, 0);
	ck_assert_uint_eq(identify_word(rig, 128), 0);
	assert_aborted(ata_smart(rig, .feature = 0xda));
	assert_aborted(ata_send(rig, 0xf8));
	assert_aborted(send_password(rig, 0xf1, 0, "secret"));
	complete_f7h(rig);
}

static void assert_reason(const struct exchange *exchange, unsigned reason)
{
	assert_aborted(exchange);
	ck_assert_uint_eq(returned_count(exchange), reason);
}

TEST(a_refused_overlay_command_gives_its_reason)
{
	struct rig *rig = rig_open(SMALL_ATA);
	const uint8_t bad_checksum[SECTOR] = { 2, [6] = 99, [510] = 0xa5 };

	assert_reason(ata_send(rig, 0xb1, .feature = 0xc4), 8);
	assert_reason(set_overlay(rig, 281, ALL_SETS), 0xff);
	assert_reason(ata_write(rig, bad_checksum, SECTOR, 0xb1, .feature = 0xc3), 0xff);

	assert_completed(set_max(rig, 200, false));
	assert_reason(set_overlay(rig, 250, ALL_SETS), 6);
	assert_reason(ata_send(rig, 0xb1, .feature = 0xc0), 6);
	assert_completed(set_max(rig, 280, false));

	assert_completed(send_password(rig, 0xf1, 0, "secret"));
	assert_reason(set_overlay(rig, 250, 0), 4);
	assert_completed(set_overlay(rig, 250, ALL_SETS));
	assert_reason(set_overlay(rig, 240, ALL_SETS), 3);

	assert_completed(ata_send(rig, 0xb1, .feature = 0xc1));
	reset_drive(rig, RESET_TARGET);
	assert_reason(ata_send(rig, 0xb1, .feature = 0xc0), 1);
	assert_reason(ata_send(rig, 0xb1, .feature = 0xc1), 1);
	reset_drive(rig, RESET_POWER);
	assert_reason(ata_read(rig, 0xb1, .feature = 0xc2), 2);
	ck_assert_uint_eq(scsi_capacity(rig), 250);
}
