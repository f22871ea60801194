/* Plain reads and writes, and the commands that they become. */
#include "media/base/random.h"
#include "tests/tools/hooks/drives.h"

#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/uio.h>

static const char *const suffixes[] = { "", "64" };

TEST_EACH(every_read_and_write_moves_data, suffixes)
{
	const char *suffix = suffixes[_i];
	const char *version_2 = suffix[0] ? "64v2" : "2";
	int fd = open_drive(DISK, O_RDWR);
	char text[16] = { 0 };
	struct iovec parts[] = { { "e", 1 }, { "", 0 }, { "f", 1 } };

	put_text(DISK, 0, "..........");
	ck_assert_int_eq(write(fd, "ab", 2) + writev(fd, parts, 3), 4);
	VARIANT(ssize_t, (int, const void *, size_t, off_t), "pwrite%s", suffix)(fd, "cd", 2, 6);
	VARIANT(ssize_t, (int, void *, int, off_t), "pwritev%s", suffix)(fd, parts, 3, 8);
	VARIANT(ssize_t, (int, void *, int, off_t, int), "pwritev%s", version_2)
	(fd, parts, 3, -1, 0);
	ck_assert_int_eq(VARIANT(off_t, (int, off_t, int), "lseek%s", suffix)(fd, -6, SEEK_CUR), 0);

	parts[0] = (struct iovec){ &text[2], 1 };
	parts[2] = (struct iovec){ &text[3], 1 };
	ck_assert_int_eq(read(fd, text, 1), 1);
	VARIANT(ssize_t, (int, void *, size_t, size_t), "__read_chk")(fd, &text[1], 1, 1);
	ck_assert_int_eq(readv(fd, parts, 3), 2);
	VARIANT(ssize_t, (int, void *, size_t, off_t), "pread%s", suffix)(fd, &text[4], 2, 4);
	VARIANT(ssize_t, (int, void *, size_t, off_t, size_t), "__pread%s_chk", suffix)
	(fd, &text[6], 2, 6, 2);
	parts[0].iov_base = &text[8];
	VARIANT(ssize_t, (int, void *, int, off_t), "preadv%s", suffix)(fd, parts, 1, 8);
	parts[0].iov_base = &text[9];
	VARIANT(ssize_t, (int, void *, int, off_t, int), "preadv%s", version_2)(fd, parts, 1, 9, 0);
	ck_assert_str_eq(text, "abefefcdef");
}
END_TEST

static const char *const media[] = { DISK, ODD, RAM, CD };

TEST_EACH(random_unaligned_io_agrees_with_memory, media)
{
	static uint8_t model[3 << 20], bytes[sizeof(model)];
	struct random random = { .state = (uint64_t)_i };
	int fd = open_drive(media[_i], O_RDWR);

	ck_assert_int_eq(pwrite(fd, model, sizeof(model), 0), sizeof(model));
	for (int round = 1; round <= 60; round++) {
		size_t len = 1 + random_below(&random, round % 10 ? 5000 : sizeof(model) - 1);
		size_t at = random_below(&random, sizeof(model) - len);

		for (size_t i = 0; i < len; i++)
			model[at + i] = (uint8_t)(i % 251 + (size_t)round);
		ck_assert_int_eq(pwrite(fd, model + at, len, (off_t)at), (ssize_t)len);
		at /= 2;
		ck_assert_int_eq(pread(fd, bytes, len, (off_t)at), (ssize_t)len);
		ck_assert(memcmp(bytes, model + at, len) == 0);
	}
	ck_assert_int_eq(read(fd, bytes, sizeof(bytes)), sizeof(bytes));
	ck_assert(memcmp(bytes, model, sizeof(model)) == 0);
}
END_TEST

static const struct {
	const char *path;
	int flags;
	off_t offset;
	size_t len;
	const char *cdbs;
} writes[] = {
	{ DISK, 0, 512, 1024, "2a000000000100000200 " },
	{ DISK, 0, 513, 1, "28000000000100000100 2a000000000100000100 " },
	{ DISK, 0, 511, 514, "28000000000000000100 28000000000200000100 2a000000000000000300 " },
	{ DISK, O_SYNC, 0, 512, "2a000000000000000100 35000000000000000000 " },
	{ CD, 0, 33 * 2048L, 2048, "28000000002000002000 2a000000002000002000 " },
	{ HUGE, 0, 512L << 32, 512, "8a000000000100000000000000010000 " },
};

TEST_EACH(a_write_is_these_commands_and_no_other, writes)
{
	static const uint8_t zeros[2048];

	traced_cdbs();
	int fd = open_drive(writes[_i].path, O_WRONLY | writes[_i].flags);
	ck_assert_int_eq(pwrite(fd, zeros, writes[_i].len, writes[_i].offset),
			 (ssize_t)writes[_i].len);
	close(fd);
	ck_assert_str_eq(traced_cdbs(), writes[_i].cdbs);
}
END_TEST

TEST(fsync_flushes_the_cache_of_the_drive)
{
	int fd = open_drive(DISK, O_RDWR);

	traced_cdbs();
	ck_assert_int_eq(fsync(fd) | fdatasync(fd), 0);
	ck_assert_str_eq(traced_cdbs(), "35000000000000000000 35000000000000000000 ");
}
END_TEST

TEST(io_stops_at_the_end_of_the_medium)
{
	int fd = open_drive(DISK, O_RDWR);
	char text[8];

	ck_assert_int_eq(lseek(fd, -2, SEEK_END), DISK_BYTES - 2);
	ck_assert_int_eq(write(fd, "last", 4), 2);
	assert_fails(write(fd, "st", 2), ENOSPC);
	ck_assert_int_eq(read(fd, text, sizeof(text)), 0);
	ck_assert_int_eq(lseek(fd, 0, SEEK_CUR), DISK_BYTES);
	ck_assert_int_eq(pread(fd, text, sizeof(text), DISK_BYTES - 2), 2);
	ck_assert_mem_eq(text, "la", 2);
	assert_fails(lseek(fd, 0, SEEK_DATA), EINVAL);
	ck_assert_int_eq(lseek(open_drive(HUGE, O_RDONLY), 0, SEEK_END), 24000000000000);
}
END_TEST

TEST(the_access_mode_and_the_medium_are_checked)
{
	char byte = 0;

	assert_fails(write(open_drive(DISK, O_RDONLY), &byte, 1), EBADF);
	assert_fails(read(open_drive(DISK, O_WRONLY), &byte, 1), EBADF);
	assert_fails(read(open_drive(EMPTY, O_RDONLY | O_NONBLOCK), &byte, 1), ENOMEDIUM);
}
END_TEST

static const char *const faults[] = {
	"fault add disk --op READ --count 1 --sense 3/11/00",
	"fault add disk --op READ --count 1 --drop",
	"fault add disk --op READ --count 1 --status BUSY",
};

TEST_EACH(a_failed_read_leaves_the_offset, faults)
{
	int fd = open_drive(DISK, O_RDONLY);
	char bytes[1000];

	spindle(faults[_i]);
	assert_fails(read(fd, bytes, sizeof(bytes)), EIO);
	ck_assert_int_eq(lseek(fd, 0, SEEK_CUR), 0);
	ck_assert_int_eq(read(fd, bytes, sizeof(bytes)), sizeof(bytes));
}
END_TEST

TEST(a_write_whose_read_fails_changes_nothing)
{
	put_text(DISK, 0, "kept");
	spindle(faults[0]);
	assert_fails(write(open_drive(DISK, O_WRONLY), "lost", 4), EIO);
	assert_text(DISK, 0, "kept");
}
END_TEST

TEST(a_unit_attention_is_retried)
{
	put_text(DISK, 0, "before");
	spindle("reset disk");
	assert_text(DISK, 0, "before");
}
END_TEST

TEST(no_shortcut_passes_the_drive_by)
{
	int fd = open_drive(DISK, O_RDWR);
	int file = memfd_create("file", 0);
	int ends[2];

	ck_assert_int_eq(pipe(ends), 0);
	ck_assert_int_eq(pwrite(file, "a", 1, 0), 1);
	assert_fails(copy_file_range(fd, NULL, file, NULL, 1, 0), EINVAL);
	assert_fails(copy_file_range(file, NULL, fd, NULL, 1, 0), EINVAL);
	assert_fails(sendfile(file, fd, NULL, 1), EINVAL);
	assert_fails(splice(fd, NULL, ends[1], NULL, 1, 0), EINVAL);
	assert_fails(fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, 512), EOPNOTSUPP);
	assert_fails(ftruncate(fd, 0), EINVAL);
	assert_fails(mmap(NULL, 512, PROT_READ, MAP_SHARED, fd, 0), ENODEV);
}
END_TEST

TEST(another_sealed_memfd_is_left_alone)
{
	int fd = memfd_create("other", MFD_ALLOW_SEALING);
	struct stat status;
	char byte = 0;

	ck_assert_int_eq(fcntl(fd, F_ADD_SEALS, F_SEAL_GROW | F_SEAL_SEAL), 0);
	ck_assert_int_eq(read(fd, &byte, 1), 0);
	assert_fails(write(fd, &byte, 1), EPERM);
	ck_assert_int_eq(lseek(fd, 0, SEEK_END), 0);
	ck_assert_int_eq(fstat(fd, &status), 0);
	ck_assert(S_ISREG(status.st_mode));
}
END_TEST
