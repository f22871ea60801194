/*
 * Builds the data that a command returns. A handler writes its whole answer; what does not fit the
 * host's buffer is counted and dropped, so length fields stay whole and nothing overruns. Gaps
 * between fields are zeros.
 */
#pragma once

#include "sense/bytes.h"

struct reply {
	uint8_t *bytes;
	size_t capacity;
	size_t len; /* may exceed the capacity */
};

/* Each stores a big-endian field at an offset; reply->len as the offset appends. */
void reply_field(struct reply *reply, size_t at, size_t width, uint64_t value);
void reply_u8(struct reply *reply, size_t at, uint64_t value);
void reply_u16(struct reply *reply, size_t at, uint64_t value);
void reply_u24(struct reply *reply, size_t at, uint64_t value);
void reply_u32(struct reply *reply, size_t at, uint64_t value);
void reply_u64(struct reply *reply, size_t at, uint64_t value);

void reply_bytes(struct reply *reply, size_t at, const void *bytes, size_t len);

/* ASCII, cut or padded with spaces to the width. */
void reply_text(struct reply *reply, size_t at, size_t width, const char *text);

/* Pads with zeros up to this length. */
void reply_extend(struct reply *reply, size_t len);

/* Stores in a length field the number of bytes that follow it so far. */
void reply_length(struct reply *reply, size_t at, size_t width);
