/* ATA reads and writes, in each width and protocol, and what they do on bad sectors. */
#include "tests/unit/ata/host.h"

#include <string.h>

static const struct {
	uint8_t write, read, verify;
	bool extend, dma;
	uint64_t lba;
} widths[] = {
	{ 0x30, 0x20, 0x40, false, false, 0x0abcdef1 },
	{ 0xca, 0xc8, 0x40, false, true, 0x0ffffffc },
	{ 0x34, 0x24, 0x42, true, false, 0x123456789 },
	{ 0x35, 0x25, 0x42, true, true, 7814037165 },
	{ 0x3d, 0x25, 0x42, true, true, 0 },
};

static struct taskfile three_sectors(int row, uint8_t command)
{
	bool extend = widths[row].extend;

	return (struct taskfile){ .command = command,
				  .count = 3,
				  .lba = widths[row].lba,
				  .head = extend ? 0 : (uint8_t)(widths[row].lba >> 24),
				  .extend = extend,
				  .dma = widths[row].dma && command != widths[row].verify };
}

TEST_EACH(each_command_reaches_the_sector_that_scsi_does, widths)
{
	struct rig *rig = rig_open("ata,model=hgst-ata");
	uint8_t data[3 * SECTOR];
	struct exchange *read;

	for (size_t i = 0; i < 3; i++)
		memset(data + i * SECTOR, 0xa0 + (int)i, SECTOR);
	assert_completed(
		ata_submit(rig, three_sectors(_i, widths[_i].write), DATA_OUT, data, sizeof(data)));
	ck_assert_uint_eq(sector_fill(rig, widths[_i].lba + 2), 0xa2);
	read = ata_submit(rig, three_sectors(_i, widths[_i].read), DATA_IN, NULL, 0);
	assert_completed(read);
	ck_assert_uint_eq(read->len, sizeof(data));
	ck_assert_mem_eq(read->data, data, sizeof(data));
	assert_completed(ata_submit(rig, three_sectors(_i, widths[_i].verify), DATA_NONE, NULL, 0));
}

TEST_EACH(a_flaw_is_named_in_the_registers, widths)
{
	struct rig *rig = rig_open("ata,model=hgst-ata");
	uint64_t bad = widths[_i].lba + 1;
	struct exchange *read;

	ata_inject(rig, DEFECT_LATENT, bad);
	read = ata_submit(rig, three_sectors(_i, widths[_i].read), DATA_IN, NULL, 0);
	assert_uncorrectable(read);
	ck_assert_uint_eq(read->len, SECTOR);
	ck_assert_uint_eq(returned_lba(read) | (uint64_t)(read->sense[20] & 0x0f) << 24, bad);
	assert_uncorrectable(
		ata_submit(rig, three_sectors(_i, widths[_i].verify), DATA_NONE, NULL, 0));
}

TEST(a_count_of_zero_is_the_most)
{
	struct rig *rig = rig_open("ata,model=hgst-ata,capacity=32MiB");

	ck_assert_uint_eq(ata_read(rig, 0x20)->len, (size_t)256 * SECTOR);
	assert_completed(ata_send(rig, 0x42, .extend = true));
	assert_not_found(ata_send(rig, 0x42, .extend = true, .lba = 1));
}

TEST(a_28_bit_command_ignores_the_upper_halves_and_stops_at_its_limit)
{
	struct rig *rig = rig_open("ata,model=hgst-ata");
	struct exchange *read;

	fill_sector(rig, 5, 0x55);
	read = ata_read(rig, 0x20, .extend = true, .count = 0x0101, .lba = 0x1000005);
	ck_assert_uint_eq(read->len, SECTOR);
	ck_assert_uint_eq(read->data[0], 0x55);
	assert_not_found(ata_send(rig, 0x40, .count = 1, .lba = 0xffffff, .head = 15));
}

TEST(a_write_past_the_end_writes_nothing)
{
	struct rig *rig = rig_open(SMALL_ATA);
	uint8_t data[2 * SECTOR];

	memset(data, 0xee, sizeof(data));
	assert_not_found(ata_write(rig, data, sizeof(data), 0x30, .count = 2, .lba = 279));
	assert_not_found(ata_send(rig, 0x45, .feature = 0x55, .count = 2, .lba = 279));
	ck_assert_uint_eq(sector_fill(rig, 279), 0);
}

TEST(chs_addresses_follow_initialize_device_parameters)
{
	struct rig *rig = rig_open(SMALL_ATA);
	struct exchange *read;

	assert_completed(ata_send(rig, 0x91, .count = 17, .head = 2));
	ck_assert_uint_eq(identify_words(rig, 54, 3), 0x001100030005);
	ck_assert_uint_eq(identify_words(rig, 57, 2), 255);
	fill_sector(rig, (2 * 3 + 1) * 17 + 3, 0x77);
	read = ata_read(rig, 0x20, .by_chs = true, .count = 1, .lba = 0x0204, .head = 1);
	ck_assert_uint_eq(read->data[0], 0x77);

	assert_completed(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 0x0411, .head = 2));
	assert_not_found(ata_send(rig, 0x40, .by_chs = true, .count = 2, .lba = 0x0411, .head = 2));
	assert_not_found(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 0x0000));
	assert_not_found(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 0x0012));
	assert_not_found(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 0x0001, .head = 3));

	ata_inject(rig, DEFECT_LATENT, (2 * 3 + 2) * UINT64_C(17));
	read = ata_send(rig, 0x40, .by_chs = true, .count = 20, .lba = 0x0204, .head = 1);
	assert_hex(read->sense + 14, "00 01 00 02 00 00 02 51");
}

TEST(a_translation_without_sectors_reaches_none_until_the_power_goes)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_completed(ata_send(rig, 0x91));
	reset_drive(rig, RESET_TARGET);
	assert_not_found(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 1));
	assert_completed(ata_send(rig, 0x40, .count = 1, .lba = 1));
	reset_drive(rig, RESET_POWER);
	assert_completed(ata_send(rig, 0x40, .by_chs = true, .count = 1, .lba = 1));
}

static const struct {
	uint8_t option;
	uint64_t pending;
} uncorrectables[] = { { 0x55, 1 }, { 0xaa, 0 } };

TEST_EACH(a_spoiled_sector_heals_without_a_spare, uncorrectables)
{
	struct rig *rig = rig_open(SMALL_ATA);

	assert_aborted(ata_send(rig, 0x45, .feature = 0x5a, .count = 1, .lba = 9));
	assert_completed(
		ata_send(rig, 0x45, .feature = uncorrectables[_i].option, .count = 1, .lba = 10));
	restart_drive(rig);
	ck_assert_uint_eq(returned_lba(ata_send(rig, 0x40, .count = 20)), 10);
	ck_assert_uint_eq(smart_raw(rig, 197), uncorrectables[_i].pending);
	fill_sector(rig, 10, 0x10);
	ck_assert_uint_eq(sector_fill(rig, 10), 0x10);
	ck_assert_uint_eq(smart_raw(rig, 197), 0);
	ck_assert_uint_eq(smart_raw(rig, 5), 0);
}

TEST(a_write_stops_at_the_flaw_for_which_no_spare_is_left)
{
	struct rig *rig = rig_open(SMALL_ATA);
	uint8_t data[2 * SECTOR];
	struct exchange *write;

	/* The first cell has two spares, and the alternate cylinder 32. */
	for (uint64_t lba = 0; lba < 34; lba++)
		ata_inject(rig, DEFECT_GROWN, lba);
	ata_inject(rig, DEFECT_LATENT, 41);
	memset(data, 0x40, sizeof(data));
	write = ata_write(rig, data, sizeof(data), 0x30, .count = 2, .lba = 40);
	assert_aborted(write);
	ck_assert_uint_eq(returned_lba(write), 41);
	ck_assert_uint_eq(sector_fill(rig, 40), 0x40);
}

TEST(both_flush_commands_complete)
{
	struct rig *rig = rig_open(SMALL_ATA);

	fill_sector(rig, 1, 0x01);
	assert_completed(ata_send(rig, 0xe7));
	assert_completed(ata_send(rig, 0xea, .extend = true));
}
