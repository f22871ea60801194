#include "config/value.h"

#include "config/address.h"
#include "config/suggest.h"
#include "tests/support/test.h"

#include <string.h>

struct reading {
	const char *text;
	uint64_t value;
};

static struct error error;

static const struct reading numbers[] = {
	{ "0", 0 },
	{ "010", 10 },
	{ "0x1F", 31 },
	{ "18446744073709551615", UINT64_MAX },
};

TEST_EACH(a_number_is_decimal_or_hex, numbers)
{
	uint64_t number;

	ck_assert(number_parse(numbers[_i].text, 0, UINT64_MAX, &number, &error));
	ck_assert_uint_eq(number, numbers[_i].value);
}

static const char *const wrong_numbers[] = {
	"", "-1", "1f", "0x", "1.0", "0", "101", " 1", "18446744073709551617",
};

TEST_EACH(a_wrong_number_is_told_the_range, wrong_numbers)
{
	uint64_t number;

	ck_assert(!number_parse(wrong_numbers[_i], 1, 100, &number, &error));
	ck_assert(error.wrong_input && strstr(error.text, "from 1 to 100"));
}

static const struct reading sizes[] = {
	{ "4096", 4096 },
	{ "64MiB", 67108864 },
	{ "147GB", 147000000000 },
	{ "24 tb", 24000000000000 },
	{ "1.5TB", 1500000000000 },
	{ "0.5GiB", 536870912 },
	{ "4K", 4096 },
	{ "0x200", 512 },
};

TEST_EACH(a_size_is_exact_and_is_read_back, sizes)
{
	uint64_t size_bytes;

	ck_assert(size_parse(sizes[_i].text, &size_bytes, &error));
	ck_assert_uint_eq(size_bytes, sizes[_i].value);
	ck_assert(size_parse(size_text(size_bytes).text, &size_bytes, &error));
	ck_assert_uint_eq(size_bytes, sizes[_i].value);
}

static const char *const wrong_sizes[] = { "", "GB", "1XB", "-1GB", "1,5GB", "99999999PB", "1GB2" };

TEST_EACH(a_wrong_size_is_refused, wrong_sizes)
{
	uint64_t size_bytes;

	ck_assert(!size_parse(wrong_sizes[_i], &size_bytes, &error));
}

static const struct reading durations[] = {
	{ "0", 0 },
	{ "500ms", 500000 },
	{ "1.5s", 1500000 },
	{ ".5s", 500000 },
	{ "5m", 300000000 },
	{ "1h30m", 5400000000 },
	{ "2 min", 120000000 },
	{ "10000H", 36000000000000 },
};

TEST_EACH(a_duration_is_exact_and_is_read_back, durations)
{
	uint64_t duration_us;

	ck_assert(duration_parse(durations[_i].text, &duration_us, &error));
	ck_assert_uint_eq(duration_us, durations[_i].value);
	ck_assert(duration_parse(duration_text(duration_us).text, &duration_us, &error));
	ck_assert_uint_eq(duration_us, durations[_i].value);
}

static const char *const wrong_durations[] = { "", "30", "-1s", "1d", "10001h", "9999h61m", "s" };

TEST_EACH(a_wrong_duration_is_refused, wrong_durations)
{
	uint64_t duration_us;

	ck_assert(!duration_parse(wrong_durations[_i], &duration_us, &error));
}

TEST(a_speed_may_have_a_fraction)
{
	double speed;

	ck_assert(speed_parse("0.25", &speed, &error));
	ck_assert_double_eq(speed, 0.25);
	ck_assert(!speed_parse("nan", &speed, &error));
	ck_assert(!speed_parse("-1", &speed, &error));
	ck_assert(!speed_parse("1000001", &speed, &error));
}

TEST(an_opcode_is_always_hex)
{
	uint8_t byte;

	ck_assert(hex_byte_parse("28", &byte, &error) && byte == 0x28);
	ck_assert(hex_byte_parse("2Ah", &byte, &error) && byte == 0x2a);
	ck_assert(hex_byte_parse("0x04", &byte, &error) && byte == 0x04);
	ck_assert(!hex_byte_parse("100", &byte, &error));
}

static const struct {
	const char *text;
	const char *host; /* NULL: refused */
	uint16_t port;
} addresses[] = {
	{ "0.0.0.0:0", "0.0.0.0", 0 },
	{ "[::1]:860", "::1", 860 },
	{ "[::]", "::", 3260 },
	{ "localhost", "localhost", 3260 },
	{ ":99", "127.0.0.1", 99 },
	{ "99", "127.0.0.1", 99 },
	{ .text = "" },
	{ .text = "::1" },
	{ .text = "[::1" },
	{ .text = "[::1]x" },
	{ .text = "127.0.0.1:65536" },
	{ .text = "127.0.0.1:" },
	{ .text = "127.0.1:1" },
	{ .text = "a b:1" },
};

TEST_EACH(an_address_has_a_host_and_a_port, addresses)
{
	struct listen_address address;

	ck_assert(listen_address_parse(addresses[_i].text, &address, &error) ==
		  !!addresses[_i].host);
	if (addresses[_i].host) {
		ck_assert_str_eq(address.host, addresses[_i].host);
		ck_assert_uint_eq(address.port, addresses[_i].port);
	}
}

static const char *const slips[][2] = {
	{ "modle", "unknown key 'modle'; did you mean 'model'?" },
	{ "blok-size", "unknown key 'blok-size'; did you mean 'block-size'?" },
	{ "block", "unknown key 'block'; did you mean 'block-size'?" },
	{ "colour", "unknown key 'colour'; use one of: model, medium, block-size" },
};

TEST_EACH(a_slip_gets_a_suggestion, slips)
{
	static const char *const keys[] = { "model", "medium", "block-size", NULL };
	size_t index;

	ck_assert(!word_choose(slips[_i][0], keys, "key", &index, &error));
	ck_assert_str_eq(error.text, slips[_i][1]);
}
