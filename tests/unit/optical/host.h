/* The MMC commands as a host sends them, for the tests of the optical drives. */
#pragma once

#include "tests/unit/rig.h"

#include <stdio.h>
#include <string.h>

enum {
	BLOCK = 2048,
	FOV_IMMED = 0x82,

	/* The sizes of real discs. */
	CD_BLOCKS = 295264,
	CD_LEAD_OUT = 359849,
	DVD_RW_BLOCKS = 2297888,
	PLUS_RW_BLOCKS = 2295104,
	RAM_BLOCKS = 2236704,
	RAM_MOST_BLOCKS = 2295072,

	/* Bytes 2 and 3 of mode page 05h. */
	PACKET = 0x00,
	TAO = 0x01,
	SAO = 0x02,
	TEST_WRITE = 0x10,
	DATA_TRACK = 0x04,
	MULTI_SESSION = 0xc4,
};

#define FOREGROUND_US (2 * SECOND_US)
#define FORMAT_US (20 * SECOND_US)

static inline const uint8_t *data_of(const struct exchange *exchange)
{
	assert_good(exchange);
	return exchange->data;
}

static inline const uint8_t *disc_information(struct rig *rig)
{
	return data_of(rig_send(rig, "51 00 00 00 00 00 00 00 22 00"));
}

static inline const uint8_t *track_information(struct rig *rig, unsigned number)
{
	return data_of(rig_send(rig, "52 01 %08x 00 0030 00", number));
}

static inline const uint8_t *format_capacities(struct rig *rig)
{
	return data_of(rig_send(rig, "23 00 00 00 00 00 00 00 fc 00"));
}

static inline const uint8_t *sense_data(struct rig *rig)
{
	return data_of(rig_send(rig, "03 00 00 00 12 00"));
}

static inline const uint8_t *feature(struct rig *rig, unsigned code)
{
	return data_of(rig_send(rig, "46 02 %04x 00 00 00 0040 00", code));
}

static inline bool is_current(struct rig *rig, unsigned code)
{
	return feature(rig, code)[10] & 1;
}

static inline unsigned profile(struct rig *rig)
{
	return get_be16(feature(rig, 0) + 6);
}

static inline uint32_t last_lba(struct rig *rig)
{
	return get_be32(data_of(rig_send(rig, "25 00*9")));
}

static inline uint32_t next_writable(struct rig *rig)
{
	return get_be32(track_information(rig, 0xff) + 12);
}

static inline unsigned media_event(struct rig *rig)
{
	return data_of(rig_send(rig, "4a 01 00 00 10 00 00 00 08 00"))[4];
}

static inline struct exchange *test_unit_ready(struct rig *rig)
{
	return rig_send(rig, "00*6");
}

static inline struct exchange *flush(struct rig *rig)
{
	return rig_send(rig, "35 00*9");
}

static inline struct exchange *close_track(struct rig *rig, unsigned number)
{
	return rig_send(rig, "5b 00 01 00 %04x 00*4", number);
}

static inline struct exchange *close_session(struct rig *rig)
{
	return rig_send(rig, "5b 00 02 00*7");
}

static inline struct exchange *format_unit(struct rig *rig, unsigned options, uint32_t blocks,
					   unsigned type, uint32_t parameter)
{
	return rig_send_list(rig, "04 11 00 00 00 00", "00 %02x 0008 %08x %02x %06x", options,
			     blocks, type << 2, parameter);
}

/* Lets a format or blank that was accepted run to its end. */
static inline void finish(struct rig *rig, const struct exchange *begun)
{
	assert_good(begun);
	rig_advance(rig, FOREGROUND_US + FORMAT_US);
}

static inline struct exchange *select_writing(struct rig *rig, unsigned type, unsigned track)
{
	return rig_send_list(rig, "55 10 00 00 00 00 00 00 3c 00", "00*8 05 32 %02x %02x 08 00*47",
			     type, track);
}

/* Fixed packets of XA blocks, as cdrwtool asks for. */
static inline struct exchange *select_packets(struct rig *rig, unsigned packet_blocks)
{
	return rig_send_list(rig, "55 10 00 00 00 00 00 00 3c 00",
			     "00*8 05 32 40 27 0a 00 00 00 20 00 %08x 0096 00*36", packet_blocks);
}

enum {
	STAMPED_MAX_BLOCKS = 512
};

/* Each block holds its own LBA, and then the tag. */
static inline void stamp(uint8_t *block, uint32_t lba, uint8_t tag)
{
	memset(block, tag, BLOCK);
	put_be32(block, lba);
}

static inline struct exchange *write_stamped(struct rig *rig, uint32_t lba, uint32_t count,
					     uint8_t tag)
{
	static uint8_t data[STAMPED_MAX_BLOCKS][BLOCK];

	ck_assert_uint_le(count, STAMPED_MAX_BLOCKS);
	for (uint32_t i = 0; i < count; i++)
		stamp(data[i], lba + i, tag);
	return rig_send_data(rig, data, (size_t)count * BLOCK, "2a 00 %08x 00 %04x 00", lba, count);
}

static inline struct exchange *read_blocks(struct rig *rig, uint32_t lba, uint32_t count)
{
	return rig_send(rig, "28 00 %08x 00 %04x 00", lba, count);
}

/* A tag of 0 stands for blocks of zeros. */
static inline void assert_stamped(struct rig *rig, uint32_t lba, uint32_t count, uint8_t tag)
{
	const struct exchange *read = read_blocks(rig, lba, count);
	uint8_t block[BLOCK];

	assert_good(read);
	ck_assert_uint_eq(read->len, (size_t)count * BLOCK);
	for (uint32_t i = 0; i < count; i++) {
		stamp(block, tag ? lba + i : 0, tag);
		if (memcmp(read->data + (size_t)i * BLOCK, block, BLOCK) != 0)
			ck_abort_msg("block %u does not have tag %#x", lba + i, tag);
	}
}

static inline bool has_violated(const struct rig *rig, const char *rule)
{
	return rule_set_has(rig_status(rig).violations, rule_find(rule));
}

static inline void control(struct rig *rig, struct request request)
{
	ck_assert_msg(rig_request(rig, request), "%s", rig->error.text);
	rig_clear_attentions(rig);
}

/* Returns its path, which lasts until the next call. */
static inline const char *make_file(const char *name, const void *data, size_t len)
{
	static char path[256];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", test_directory(), name);
	file = fopen(path, "w");
	ck_assert_ptr_nonnull(file);
	ck_assert_uint_eq(fwrite(data, 1, len, file), len);
	ck_assert_int_eq(fclose(file), 0);
	return path;
}

/* A refusal by a rule, with sense bytes 15 to 17: the field pointer. */
#define assert_refusal(sent, answer, rule_name, ...)          \
	do {                                                  \
		const struct exchange *refused = sent;        \
		assert_answer(refused, answer);               \
		assert_rule(refused, rule_name);              \
		assert_hex(&refused->sense[15], __VA_ARGS__); \
	} while (0)

/* The same where no rule has a name. */
#define assert_pointer(sent, answer, ...)                     \
	do {                                                  \
		const struct exchange *refused = sent;        \
		assert_answer(refused, answer);               \
		assert_hex(&refused->sense[15], __VA_ARGS__); \
	} while (0)

#define assert_contains(text, part) \
	ck_assert_msg(strstr(text, part), "\"%s\" lacks \"%s\"", text, part)
