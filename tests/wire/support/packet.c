#include "tests/wire/support/packet.h"

#include "media/base/random.h"

#include <stdarg.h>
#include <stdio.h>

enum {
	TEXT_BYTES = 16 << 10,
	NOISE_BYTES = 33 << 20,
};

struct span pairs(const char *format, ...)
{
	static char text[TEXT_BYTES];
	va_list arguments;

	va_start(arguments, format);
	int len = vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	ck_assert_int_lt(len, TEXT_BYTES);
	for (int i = 0; i < len; i++)
		if (text[i] == ' ')
			text[i] = '\0';
	return (struct span){ (const uint8_t *)text, len ? (size_t)len + 1 : 0 };
}

const char *text_of(const struct packet *packet)
{
	static uint8_t text[TEXT_BYTES];
	size_t len = packet->data.len;

	ck_assert_uint_lt(len, TEXT_BYTES);
	for (size_t i = 0; i < len; i++)
		text[i] = packet->data.bytes[i] ? packet->data.bytes[i] : ' ';
	text[len && text[len - 1] == ' ' ? len - 1 : len] = '\0';
	return (const char *)text;
}

const char *value_of(const struct packet *packet, const char *key)
{
	const char *text = (const char *)packet->data.bytes;
	size_t key_len = strlen(key);

	for (size_t at = 0; at < packet->data.len; at += strlen(text + at) + 1)
		if (strncmp(text + at, key, key_len) == 0 && text[at + key_len] == '=')
			return text + at + key_len + 1;
	ck_abort_msg("no %s in: %s", key, text_of(packet));
	return "";
}

/* One long sequence, made as far as it is needed; the seed chooses where in it to start. */
struct span noise(uint64_t seed, size_t len)
{
	static uint64_t words[NOISE_BYTES / sizeof(uint64_t)];
	static size_t made;
	static struct random random;

	ck_assert(range_fits(seed, len, sizeof(words)));
	for (; made * sizeof(uint64_t) < seed + len; made++)
		words[made] = random_next(&random);
	return (struct span){ (const uint8_t *)words + seed, len };
}

void append_digest(uint8_t *bytes, size_t len)
{
	const uint32_t polynomial = 0x82f63b78; /* Castagnoli's, reflected */
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < len; i++) {
		crc ^= bytes[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? polynomial : 0);
	}
	for (size_t i = 0; i < 4; i++)
		bytes[len + i] = (uint8_t)(~crc >> 8 * i);
}
