/* At --speed 10000, two minutes are 12 ms. A sleep that does not shrink runs into Check's limit. */
#include "tests/tools/hooks/drives.h"

#include <poll.h>
#include <signal.h>
#include <sys/select.h>
#include <sys/time.h>
#include <threads.h>

enum {
	LONG_S = 120
};

static double now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

TEST(every_sleep_shrinks_once_a_drive_was_opened)
{
	const struct timespec time = { .tv_sec = LONG_S };
	const struct timespec until = { .tv_sec = (time_t)now_s() + LONG_S };
	double began_s = now_s();

	close(open_drive(DISK, O_RDONLY));
	ck_assert_uint_eq(sleep(LONG_S), 0);
	ck_assert_int_eq(usleep(LONG_S * 1000000), 0);
	ck_assert_int_eq(nanosleep(&time, NULL), 0);
	ck_assert_int_eq(thrd_sleep(&time, NULL), 0);
	ck_assert_int_eq(clock_nanosleep(CLOCK_MONOTONIC, 0, &time, NULL), 0);
	ck_assert_int_eq(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL), 0);
	ck_assert_int_eq(poll(NULL, 0, LONG_S * 1000), 0);
	ck_assert_int_eq(select(0, NULL, NULL, NULL, &(struct timeval){ .tv_sec = LONG_S }), 0);
	ck_assert_int_eq(pselect(0, NULL, NULL, NULL, &time, NULL), 0);
	ck_assert_double_ge(now_s() - began_s, 8 * LONG_S / 10000.0);
	assert_fails(nanosleep(&(struct timespec){ .tv_nsec = -1 }, NULL), EINVAL);
}
END_TEST

TEST(no_sleep_shrinks_before_that)
{
	double began_s = now_s();

	ck_assert_int_eq(access(DISK, F_OK), 0);
	ck_assert_int_eq(usleep(50000), 0);
	ck_assert_double_ge(now_s() - began_s, 0.05);
}
END_TEST

TEST(a_wait_for_a_descriptor_keeps_real_time)
{
	struct pollfd nothing = { .fd = -1 };
	double began_s = now_s();

	close(open_drive(DISK, O_RDONLY));
	ck_assert_int_eq(poll(&nothing, 1, 50), 0);
	ck_assert_double_ge(now_s() - began_s, 0.05);
}
END_TEST

static void ignore(int signal)
{
	(void)signal;
}

TEST(what_is_left_of_a_sleep_is_not_shrunk)
{
	const struct itimerval often = { { .tv_usec = 5000 }, { .tv_usec = 5000 } };

	close(open_drive(DISK, O_RDONLY));
	signal(SIGALRM, ignore);
	setitimer(ITIMER_REAL, &often, NULL);

	unsigned left_s = sleep(100000000);
	setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL);
	ck_assert_uint_gt(left_s, 90000000);
}
END_TEST
