/* stdio on a drive. */
#include "tests/tools/hooks/drives.h"

#include <sys/stat.h>

TEST(a_stream_reads_writes_and_seeks)
{
	FILE *stream = VARIANT(FILE *, (const char *, const char *), "fopen")(DISK, "w+e");
	struct stat status;
	char line[16];

	ck_assert_ptr_nonnull(stream);
	ck_assert_int_eq(fstat(fileno(stream), &status), 0);
	ck_assert(S_ISBLK(status.st_mode));
	ck_assert_int_eq(fprintf(stream, "line %d\n", 1), 7);
	ck_assert_int_eq(fseek(stream, 0, SEEK_END), 0);
	ck_assert_int_eq(ftell(stream), DISK_BYTES);
	ck_assert_int_eq(fseek(stream, 2, SEEK_SET), 0);
	ck_assert_str_eq(fgets(line, sizeof(line), stream), "ne 1\n");

	int fd = fileno(stream);
	ck_assert_int_eq(fclose(stream), 0);
	assert_fails(fcntl(fd, F_GETFD), EBADF);
}
END_TEST

TEST(a_stream_opens_from_a_descriptor_or_its_path)
{
	put_text(DISK, 0, "fd");
	ck_assert_int_eq(dup2(open_drive(DISK, O_RDONLY), 50), 50);
	ck_assert_int_eq(fgetc(fopen("/dev/fd/50", "r")), 'f');
	ck_assert_int_eq(lseek(50, 1, SEEK_SET), 1);
	ck_assert_int_eq(fgetc(fdopen(50, "r")), 'd');
}
END_TEST

TEST(a_stream_reports_failures)
{
	FILE *stream = fopen(DISK, "w");

	ck_assert_ptr_nonnull(stream);
	ck_assert_int_eq(fseek(stream, -1, SEEK_END), 0);
	fputs("too long", stream);
	assert_fails(fclose(stream), ENOSPC);
	ck_assert_ptr_null(fopen(EMPTY, "r"));
}
END_TEST

TEST(stdout_follows_its_descriptor_there_and_back)
{
	FILE *original = stdout;
	int saved = dup(STDOUT_FILENO);

	fflush(stdout);
	printf("pending ");
	ck_assert_int_eq(dup2(open_drive(DISK, O_WRONLY), STDOUT_FILENO), STDOUT_FILENO);
	printf("and %s", "new");
	ck_assert_int_eq(fflush(stdout), 0);
	ck_assert_int_eq(dup2(saved, STDOUT_FILENO), STDOUT_FILENO);
	ck_assert_ptr_eq(stdout, original);
	assert_text(DISK, 0, "pending and new");
}
END_TEST

TEST(only_a_standard_stream_can_be_reopened)
{
	put_text(DISK, 0, "in");
	ck_assert_ptr_nonnull(freopen(DISK, "r", stdin));
	ck_assert_int_eq(getchar(), 'i');
	ck_assert_ptr_nonnull(freopen("/dev/null", "r", stdin));
	ck_assert_int_eq(getchar(), EOF);
	ck_assert_ptr_null(freopen(DISK, "r", fopen("/dev/null", "r")));
	ck_assert_ptr_null(freopen("/dev/null", "r", fopen(DISK, "r")));
}
END_TEST
