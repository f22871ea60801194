/* What a host sees of a drive after a crash, a failed sync or a damaged file, and during a stall.
 */
#include "media/store/file_io.h"
#include "tests/unit/reliability/story.h"
#include "tests/unit/store/fixture.h"

#include <errno.h>
#include <stdlib.h>

#define TEST_UNIT_READY "00 00 00 00 00 00"
#define READ_BLOCK_0 "28 00 00 00 00 00 00 00 01 00"
#define WRITE_BLOCK_0 "2a 00 00 00 00 00 00 00 01 00"
#define SYNCHRONIZE_CACHE "35 00*9"
#define FORMAT_WITH_LIST "04 10 00 00 00 00"
#define FORMAT_DISC "04 11 00 00 00 00"
#define IMMEDIATE "00 02 00 00"

static const struct story disk = { .name = "disk", .spec = "capacity=24TB" };
static const struct story dvd = { .name = "dvd", .spec = "medium=dvd+rw,format-time=64s" };

static void write_block(struct rig *rig, uint8_t value)
{
	uint8_t block[2048];

	assert_good(rig_send_data(rig, memset(block, value, sizeof(block)),
				  rig_status(rig).block_bytes, WRITE_BLOCK_0));
}

static struct rig *crash(struct telling *telling, enum ending ending)
{
	telling_cut(telling, ending, 1);
	telling_start(telling);
	return telling->rig;
}

TEST_TIMES(synchronized_data_outlives_a_crash, ENDING_COUNT)
{
	struct telling telling = telling_begin(&disk);

	write_block(telling.rig, 0x5a);
	assert_good(rig_send(telling.rig, SYNCHRONIZE_CACHE));
	assert_hex(rig_send(crash(&telling, ending_of(_i)), READ_BLOCK_0)->data, "5a*512");
	telling_end(&telling);
}
END_TEST

TEST(cached_data_outlives_a_kill)
{
	struct telling telling = telling_begin(&disk);

	write_block(telling.rig, 0x5a);
	assert_hex(rig_send(crash(&telling, ENDING_KILL), READ_BLOCK_0)->data, "5a*512");
	telling_end(&telling);
}
END_TEST

TEST_TIMES(a_disk_that_crashed_in_a_format_is_corrupt_until_the_next, ENDING_COUNT)
{
	struct telling telling = telling_begin(&disk);

	write_block(telling.rig, 0x5a);
	assert_good(rig_send_list(telling.rig, FORMAT_WITH_LIST, IMMEDIATE));
	rig_advance(telling.rig, 10 * SECOND_US);
	assert_answer(rig_send(crash(&telling, ending_of(_i)), READ_BLOCK_0), "3/31/00");
	assert_answer(rig_send(crash(&telling, ending_of(_i)), READ_BLOCK_0), "3/31/00");
	assert_good(rig_send_list(telling.rig, FORMAT_WITH_LIST, IMMEDIATE));
	rig_advance(telling.rig, 20 * SECOND_US);
	assert_hex(rig_send(crash(&telling, ending_of(_i)), READ_BLOCK_0)->data, "00*512");
	telling_end(&telling);
}
END_TEST

TEST_TIMES(a_background_format_is_found_stopped_and_resumes, ENDING_COUNT)
{
	struct telling telling = telling_begin(&dvd);

	assert_good(rig_send_list(telling.rig, FORMAT_DISC, "00 82 00 08 ff*4 98 00 00 00"));
	rig_advance(telling.rig, (2 + 32) * SECOND_US);
	assert_state(crash(&telling, ending_of(_i)), "suspended");
	ck_assert_uint_eq(rig_status(telling.rig).progress, 0x8000);
	assert_good(rig_send_list(telling.rig, FORMAT_DISC, "00 82 00 08 ff*4 98 00 00 01"));
	rig_advance(telling.rig, 32 * SECOND_US);
	assert_state(crash(&telling, ending_of(_i)), "formatted");
	telling_end(&telling);
}
END_TEST

/* Row 0 has Immed. */
TEST_TIMES(a_format_that_meets_a_full_disk_fails_visibly, 2)
{
	struct telling telling = telling_begin(&disk);
	struct rig *rig = telling.rig;
	struct exchange *format = rig_send_list(rig, FORMAT_WITH_LIST, _i ? "00*4" : IMMEDIATE);

	memory_files_expect(telling.files, (struct mishap){ CALL_CHANGE, 0, ENOSPC, true, NULL });
	rig_advance(rig, 20 * SECOND_US);
	assert_answer(_i ? format : rig_send(rig, TEST_UNIT_READY), "3/31/01");
	assert_answer(rig_send(rig, READ_BLOCK_0), "3/31/00");
	assert_error(rig->error, "No space left on device");

	memory_files_expect(telling.files, (struct mishap){ 0 });
	assert_good(rig_send_list(rig, FORMAT_WITH_LIST, IMMEDIATE));
	rig_advance(rig, 20 * SECOND_US);
	assert_state(rig, "formatted");
	telling_end(&telling);
}
END_TEST

TEST(after_a_failed_sync_every_flush_fails_until_a_restart)
{
	struct telling telling = telling_begin(&disk);
	struct rig *rig = telling.rig;

	write_block(rig, 1);
	memory_files_expect(telling.files, (struct mishap){ CALL_SYNC, 0, EIO, false, NULL });
	assert_answer(rig_send(rig, SYNCHRONIZE_CACHE), "4/44/00");
	assert_answer(rig_send(rig, SYNCHRONIZE_CACHE), "4/44/00");
	rig->lun = 1;
	assert_good(rig_send(rig, SYNCHRONIZE_CACHE));
	assert_good(rig_send(crash(&telling, ENDING_KILL), SYNCHRONIZE_CACHE));
	telling_end(&telling);
}
END_TEST

static const char *const state_files[] = {
	"drives/d/drive.json",
	"drives/d/medium-1/medium.json",
	"drives/d/medium-1/generation-1/map",
};

TEST_EACH(a_damaged_file_stops_the_start_before_anything_changes, state_files)
{
	struct telling telling = telling_begin(&disk);
	struct error error;
	struct file_io io = { .files = &telling.files->layer, .error = &error };
	uint8_t *bytes;
	size_t len;

	telling_cut(&telling, ENDING_KILL, 0);
	ck_assert(io_load(&io, state_files[_i], PTRDIFF_MAX, &bytes, &len) && bytes);
	bytes[len / 2] ^= 1;
	put_file(io.files, state_files[_i], bytes, len);
	telling.files->changes = 0;
	ck_assert(!telling_try_start(&telling, &error));
	assert_error(error, state_files[_i]);
	ck_assert_uint_eq(telling.files->changes, 0);
	free(bytes);
	telling_end(&telling);
}
END_TEST

/* Stands for the event loop, which goes on while the worker is in a sync. */
static void use_other_drive(void *context)
{
	struct rig *rig = context;

	rig->lun = 1;
	write_block(rig, 0x11);
	assert_good(rig_send(rig, SYNCHRONIZE_CACHE));
	assert_hex(rig_send(rig, READ_BLOCK_0)->data, "11*512");
	rig->lun = 0;
}

static const char *const syncing_commands[] = { SYNCHRONIZE_CACHE, "04 00 00 00 00 00" };

TEST_EACH(a_stalled_sync_holds_up_no_other_drive, syncing_commands)
{
	struct telling telling = telling_begin(&disk);
	struct rig *rig = telling.rig;

	write_block(rig, 0x5a);
	rig->worker_stalled = true;
	telling.files->syncs = 0;

	struct exchange *waiting = rig_send(rig, "%s", syncing_commands[_i]);

	ck_assert(waiting->pending);
	ck_assert_uint_eq(telling.files->syncs, 0);
	telling.files->during_sync = use_other_drive;
	telling.files->sync_context = rig;
	rig->worker_stalled = false;
	rig_settle(rig);
	ck_assert(!telling.files->during_sync);
	rig_advance(rig, 20 * SECOND_US);
	assert_good(waiting);
	telling_end(&telling);
}
END_TEST

/* The sanitizer finds what leaks. */
TEST_TIMES(a_start_that_runs_out_of_memory_changes_nothing, STORY_COUNT)
{
	struct portrait portraits[STORY_STEPS_MAX + 1];
	struct telling telling = telling_begin(&stories[_i]);
	bool struck = true;

	story_portraits(&stories[_i], portraits);
	while (!telling_is_over(&telling))
		ck_assert(telling_step(&telling));
	for (unsigned nth = 1; struck; nth++) {
		struct error error;

		telling_cut(&telling, ENDING_KILL, 0);
		test_fail_allocation(nth);

		bool started = telling_try_start(&telling, &error);

		test_fail_allocation(0);
		struck = test_allocation_failed();
		ck_assert(started || struck);
		if (started)
			telling_check(&telling, portraits, false, nth);
	}
	telling_end(&telling);
}
END_TEST
