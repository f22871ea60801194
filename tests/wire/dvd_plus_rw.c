/* The main job, end to end: libiscsi formats a DVD+RW while the test moves the clock. */
#include "tests/wire/support/host.h"
#include "tests/wire/support/packet.h"

static void assert_requested_sense(struct iscsi_context *host, const char *key, const char *rest)
{
	uint8_t data[18];

	assert_host_good(host_in(host, 0, hex("03 00 00 00 12 00"), data, sizeof(data)));
	assert_hex(data, "70 00 %s 00*4 0a 00*4 %s", key, rest);
}

static void assert_state(const char *expected)
{
	ck_assert_str_eq(spindle("status --json | jq -j '.drives[0].state'"), expected);
}

TEST(a_dvd_plus_rw_goes_from_blank_through_both_parts_to_done)
{
	const struct hex list = hex("00 82 00 08 00 23 05 40 98 00 00 00");
	uint8_t block[2048];

	server_start("--drive dvd,model=pioneer-r8,medium=dvd+rw");
	struct iscsi_context *host = host_login("iqn.2026-12.test.spindle:host", 0);

	assert_state("blank");
	assert_host_good(host_out(host, 0, hex("04 11 00 00 00 00"), list.bytes, list.len));
	assert_state("foreground");
	struct host_answer busy = host_run(host, 0, hex("00*6"));

	assert_hex(busy.sense_bytes, "70 00 02 00*4 0a 00*4 04 04 00 00 00 00");
	assert_requested_sense(host, "02", "04 04 00 00 00 00");

	spindle("advance 7s");
	assert_state("background");
	assert_host_good(host_run(host, 0, hex("00*6")));
	assert_requested_sense(host, "00", "04 04 00 80 40 00");
	assert_host_good(host_out(host, 0, hex("2a 00 00 20 00 00 00 00 01 00"),
				  noise(0, sizeof(block)).bytes, sizeof(block)));

	spindle("advance 10s");
	assert_requested_sense(host, "00", "04 04 00 80 c0 00");

	spindle("advance 5s");
	assert_state("formatted");
	assert_requested_sense(host, "00", "00 00 00 00 00 00");
	assert_host_good(
		host_in(host, 0, hex("28 00 00 20 00 00 00 00 01 00"), block, sizeof(block)));
	ck_assert_mem_eq(block, noise(0, sizeof(block)).bytes, sizeof(block));
	host_logout(host);
}
