/* The drives and commands with which the shared behaviour is tested. */
#pragma once

#include "tests/unit/rig.h"

#include <string.h>

#define DISK "d,model=disk,capacity=1MiB"
#define PLUS_RW "o,model=pioneer-r11,medium=dvd+rw"

#define TEST_UNIT_READY "00 00 00 00 00 00"
#define REQUEST_SENSE "03 00 00 00 fc 00"
#define READ_BLOCK_5 "28 00 00 00 00 05 00 00 01 00"
#define SYNCHRONIZE_CACHE "35 00*9"
#define FORMAT_AND_WAIT "04 00 00 00 00 00"
#define EJECT "1b 00 00 00 02 00"
#define LOAD "1b 00 00 00 03 00"
#define LOCK "1e 00 00 00 01 00"

static inline void assert_ready(struct rig *rig, const char *answer)
{
	assert_answer(rig_send(rig, TEST_UNIT_READY), answer);
}

static inline void format_disk_immediately(struct rig *rig)
{
	assert_good(rig_send_list(rig, "04 10 00 00 00 00", "00 02 00 00"));
}

/* Leaves it at the start of the background part. */
static inline void format_plus_rw(struct rig *rig)
{
	assert_good(rig_send_list(rig, "04 11 00 00 00 00", "00 82 00 08 ff ff ff ff 98 00 00 00"));
	rig_advance(rig, 2 * SECOND_US);
	assert_state(rig, "background");
}

static inline struct exchange *write_block_5(struct rig *rig, uint8_t value)
{
	uint8_t block[4096];

	memset(block, value, sizeof(block));
	return rig_send_data(rig, block, rig_status(rig).block_bytes,
			     "2a 00 00 00 00 05 00 00 01 00");
}

static inline void assert_block_5(struct rig *rig, uint8_t value)
{
	const struct exchange *read = rig_send(rig, READ_BLOCK_5);

	assert_good(read);
	assert_hex(read->data, "%02x*512", value);
}

static inline void assert_request(struct rig *rig, struct request request)
{
	ck_assert_msg(rig_request(rig, request), "%s", rig->error.text);
}

static inline void assert_error(const struct rig *rig, const char *part)
{
	ck_assert_msg(strstr(rig->error.text, part), "'%s' is not in: %s", part, rig->error.text);
}

static inline void assert_request_refused(struct rig *rig, struct request request,
					  const char *cause)
{
	ck_assert(!rig_request(rig, request));
	assert_error(rig, cause);
}
