/*
 * State directories as each version of the format saved them, which every later release must open.
 * Never make one anew: a change of the format adds tests/fixtures/version-N/ beside the others.
 */
#include "config/text.h"
#include "media/store/file_io.h"
#include "tests/unit/rig.h"
#include "tests/unit/store/fixture.h"

#include <ftw.h>
#include <stdlib.h>

#define GEOMETRY "heads=2,zones=4x20+4x16,cell=2,spares=2"

static struct memory_files *files;
static size_t prefix_len;

static int copy_file(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
	uint8_t *bytes;
	size_t len;
	struct error error;

	(void)walk;
	if (kind != FTW_F)
		return 0;
	ck_assert_msg(file_read(path, (size_t)status->st_size, &bytes, &len, &error), "%s",
		      error.text);
	put_file(&files->layer, path + prefix_len, bytes, len);
	free(bytes);
	return 0;
}

/* Opens a copy in memory. */
static struct rig *open_saved(const char *directory, const char *keys, const char *state)
{
	struct path path = path_format("tests/fixtures/%s/", directory);
	struct path spec = path_format("d,%s", keys);
	struct error error;

	files = memory_files_new();
	prefix_len = strlen(path.text);
	ck_assert_int_eq(nftw(path.text, copy_file, 8, FTW_PHYS), 0);

	struct rig *rig = rig_try_open(&files->layer, spec.text, &error);

	ck_assert_msg(rig, "%s", error.text);
	assert_state(rig, state);
	return rig;
}

static struct exchange *read_block(struct rig *rig, uint8_t lba)
{
	rig_clear_attentions(rig);
	return rig_send(rig, "28 00 00 00 00 %02x 00 00 01 00", lba);
}

static void assert_block(struct rig *rig, uint8_t lba, uint8_t value)
{
	struct exchange *read = read_block(rig, lba);

	assert_good(read);
	assert_hex(read->data, "%02x*512", value);
}

static size_t count_defects(const struct rig *rig, enum defect_kind kind)
{
	struct defect_set set = { 0 };
	struct error error;

	ck_assert(unit_list_defects(rig->unit, kind, &set, &error));

	size_t count = set.count;

	defect_set_release(&set);
	return count;
}

static void restore_snapshot(struct rig *rig)
{
	ck_assert(rig_request(rig,
			      (struct request){ .kind = REQUEST_RESTORE_SNAPSHOT, .name = "s" }));
}

TEST(a_disk_with_a_pattern_layers_defects_and_a_saved_page)
{
	struct rig *rig = open_saved("version-1/disk", GEOMETRY, "formatted");

	assert_block(rig, 0, 'A');
	assert_block(rig, 1, 'B');
	assert_block(rig, 2, 0xe5);
	assert_block(rig, 3, 0);
	assert_answer(read_block(rig, 22), "3/11/00");
	for (enum defect_kind kind = 0; kind < DEFECT_KIND_COUNT; kind++)
		ck_assert_uint_eq(count_defects(rig, kind), 1);
	assert_hex(rig_send(rig, "1a 08 08 00 ff 00")->data + 4, "88 12 00");
	restore_snapshot(rig);
	assert_block(rig, 1, 'A');
	ck_assert_uint_eq(count_defects(rig, DEFECT_GROWN), 0);
}
END_TEST

TEST(a_disk_of_520_byte_blocks_with_one_reassigned)
{
	struct rig *rig =
		open_saved("version-1/fujitsu-c141", "model=fujitsu-c141," GEOMETRY, "formatted");

	ck_assert_uint_eq(rig_status(rig).block_bytes, 520);
	assert_block(rig, 1, 'A');
	assert_hex(rig_send(rig, "37 00 0d 00*5 ff 00")->data, "00 0d 00 08 00*7 01");
}
END_TEST

TEST(a_corrupt_disk_with_a_snapshot_of_its_format)
{
	struct rig *rig =
		open_saved("version-1/maxtor-atlas", "model=maxtor-atlas," GEOMETRY, "corrupt");

	assert_answer(read_block(rig, 0), "3/31/00");
	restore_snapshot(rig);
	assert_state(rig, "foreground");
	rig_advance(rig, 12 * SECOND_US);
	assert_block(rig, 0, 0);
}
END_TEST

TEST(an_ata_disk_with_a_protected_area)
{
	struct rig *rig =
		open_saved("version-1/hgst-ata", "model=hgst-ata,capacity=1MiB", "formatted");

	assert_hex(rig_send(rig, "25 00*9")->data, "00 00 03 ff 00 00 02 00");
	assert_block(rig, 0, 'A');
	ck_assert_uint_eq(count_defects(rig, DEFECT_GROWN), 1);
	ck_assert_uint_eq(count_defects(rig, DEFECT_LATENT), 1);
}
END_TEST

TEST(a_recorded_cd)
{
	assert_block(open_saved("version-1/cd-rw", "medium=cd-rw", "recorded"), 1, 'A');
}
END_TEST

TEST(an_intermediate_dvd)
{
	assert_block(open_saved("version-1/dvd-rw", "medium=dvd-rw", "intermediate"), 15, 'A');
}
END_TEST

TEST(a_dvd_ram_with_defects)
{
	struct rig *rig = open_saved("version-1/dvd-ram", "medium=dvd-ram", "formatted");

	assert_block(rig, 0, 'A');
	assert_answer(read_block(rig, 22), "3/11/00");
	ck_assert_uint_eq(count_defects(rig, DEFECT_GROWN), 1);
}
END_TEST

TEST(a_named_disc_whose_format_stopped_at_a_quarter)
{
	struct rig *rig = open_saved("version-1/dvd+rw", "model=pioneer-r8", "suspended");

	ck_assert_str_eq(rig_status(rig).disc, "my disc");
	ck_assert_uint_eq(rig_status(rig).progress, 0x4000);
	assert_block(rig, 0, 'A');
}
END_TEST
