/* Passwords, locking and SECURITY ERASE UNIT. */
#include "tests/unit/ata/host.h"

enum {
	SET = 0xf1,
	UNLOCK = 0xf2,
	DISABLE = 0xf6,

	USER = 0x000,
	MASTER = 0x001,
	MAXIMUM = 0x100,
};

#define FACTORY_PASSWORD "                                "

static struct rig *open_locked(uint16_t level)
{
	struct rig *rig = rig_open(SMALL_ATA);

	fill_sector(rig, 7, 0x07);
	assert_completed(send_password(rig, SET, USER | level, "secret"));
	restart_drive(rig);
	return rig;
}

static struct exchange *erase(struct rig *rig, uint16_t control, const char *password)
{
	assert_completed(ata_send(rig, 0xf3));
	return send_password(rig, 0xf4, control, password);
}

TEST(a_password_locks_the_drive_at_the_next_power_on)
{
	struct rig *rig = rig_open(SMALL_ATA);

	ck_assert_uint_eq(identify_word(rig, 128), 0x21);
	assert_completed(send_password(rig, SET, USER, "secret"));
	reset_drive(rig, RESET_TARGET);
	ck_assert_uint_eq(identify_word(rig, 128), 0x23);
	ck_assert(identify_word(rig, 85) & 0x02);
	reset_drive(rig, RESET_POWER);
	ck_assert_uint_eq(identify_word(rig, 128), 0x27);
}

TEST(a_locked_drive_gives_no_access)
{
	struct rig *rig = open_locked(0);

	assert_aborted(ata_read(rig, 0x20, .count = 1));
	assert_answer(rig_send(rig, "28 00 00 00 00 07 00 00 01 00"), "B/00/00");
	assert_aborted(send_password(rig, SET, USER, "other"));
	assert_aborted(send_password(rig, DISABLE, USER, "secret"));
	assert_aborted(set_max(rig, 100, false));
	assert_aborted(begin_f7h(rig));

	assert_completed(send_password(rig, UNLOCK, USER, "secret"));
	ck_assert_uint_eq(sector_fill(rig, 7), 0x07);
	assert_aborted(send_password(rig, DISABLE, USER, "wrong"));
	assert_completed(send_password(rig, DISABLE, USER, "secret"));
	restart_drive(rig);
	ck_assert_uint_eq(identify_word(rig, 128), 0x21);
}

TEST(five_wrong_passwords_need_a_power_cycle)
{
	struct rig *rig = open_locked(0);

	for (int i = 0; i < 5; i++) {
		ck_assert_uint_eq(identify_word(rig, 128), 0x27);
		assert_aborted(send_password(rig, UNLOCK, USER, "wrong"));
	}
	ck_assert_uint_eq(identify_word(rig, 128), 0x37);
	assert_aborted(send_password(rig, UNLOCK, USER, "secret"));
	assert_aborted(erase(rig, USER, "secret"));
	reset_drive(rig, RESET_POWER);
	assert_completed(send_password(rig, UNLOCK, USER, "secret"));
}

TEST(the_master_password_unlocks_at_the_high_level)
{
	struct rig *rig = open_locked(0);
	const uint8_t master[SECTOR] = { 1, 0, 'b', 'o', 's', 's', [34] = 0x07 };

	assert_completed(send_password(rig, UNLOCK, MASTER, FACTORY_PASSWORD));
	ck_assert_uint_eq(identify_word(rig, 92), 0xfffe);
	assert_completed(ata_write(rig, master, SECTOR, SET, .count = 1));
	restart_drive(rig);
	ck_assert_uint_eq(identify_word(rig, 92), 7);
	assert_aborted(send_password(rig, UNLOCK, MASTER, FACTORY_PASSWORD));
	assert_completed(send_password(rig, UNLOCK, MASTER, "boss"));
}

TEST(at_the_maximum_level_the_master_password_only_erases)
{
	struct rig *rig = open_locked(MAXIMUM);
	struct exchange *erasing;

	ck_assert_uint_eq(identify_word(rig, 128), 0x127);
	assert_aborted(send_password(rig, UNLOCK, MASTER, FACTORY_PASSWORD));
	erasing = erase(rig, MASTER, FACTORY_PASSWORD);
	rig_advance(rig, 20 * SECOND_US);
	assert_completed(erasing);
	ck_assert_uint_eq(sector_fill(rig, 7), 0);
	ck_assert_uint_eq(identify_word(rig, 128), 0x21);
}

TEST(a_frozen_drive_can_be_neither_secured_nor_formatted)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_completed(ata_send(rig, 0xf5));
	ck_assert_uint_eq(identify_word(rig, 128), 0x29);
	assert_aborted(send_password(rig, SET, USER, "secret"));
	assert_aborted(ata_send(rig, 0xf3));
	assert_aborted(ata_send(rig, 0xf7, .feature = 0x11));
	reset_drive(rig, RESET_POWER);
	complete_f7h(rig);
}

TEST(an_erase_needs_its_preparation_and_its_password)
{
	struct rig *rig = rig_open(SMALL_ATA);

	fill_sector(rig, 7, 0x07);
	assert_aborted(erase(rig, USER, ""));
	assert_completed(send_password(rig, SET, USER, "secret"));
	assert_aborted(send_password(rig, 0xf4, USER, "secret"));
	assert_aborted(erase(rig, USER, "wrong"));
	ck_assert_uint_eq(sector_fill(rig, 7), 0x07);
}

TEST(an_erase_zeroes_the_hidden_area_and_leaves_the_defect_lists)
{
	struct rig *rig = rig_open(SMALL_ATA);

	fill_sector(rig, 279, 0x79);
	ata_inject(rig, DEFECT_GROWN, 3);
	ata_inject(rig, DEFECT_LATENT, 4);
	assert_completed(ata_send(rig, 0x45, .feature = 0x55, .count = 1, .lba = 5));
	assert_completed(set_max(rig, 200, false));
	assert_completed(send_password(rig, SET, USER, "secret"));
	assert_answer(erase(rig, USER, "secret"), "pending");
	rig_advance(rig, 20 * SECOND_US);
	restart_drive(rig);
	ck_assert_uint_eq(sector_fill(rig, 279), 0);
	ck_assert_uint_eq(sector_fill(rig, 5), 0);
	ck_assert_uint_eq(ata_defect_count(rig, DEFECT_GROWN), 1);
	ck_assert_uint_eq(ata_defect_count(rig, DEFECT_LATENT), 1);
}

TEST(an_interrupted_erase_keeps_the_password_and_can_be_repeated)
{
	struct rig *rig = open_locked(0);

	erase(rig, USER, "secret");
	restart_drive(rig);
	assert_state(rig, "corrupt");
	ck_assert_uint_eq(identify_word(rig, 128), 0x27);
	erase(rig, USER, "secret");
	rig_advance(rig, 20 * SECOND_US);
	ck_assert_uint_eq(sector_fill(rig, 7), 0);
}

TEST(an_erase_does_not_end_degraded_mode)
{
	struct rig *rig = rig_open(SMALL_ATA ",formatted=no");
	struct exchange *erasing = erase(rig, MASTER, FACTORY_PASSWORD);

	assert_aborted(erasing);
	assert_rule(erasing, "ata-degraded");
}
