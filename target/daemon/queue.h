/* Bytes that are added at one end and taken from the other. All zeros is an empty one. */
#pragma once

#include "sense/bytes.h"

struct queue {
	uint8_t *memory;
	size_t capacity;
	size_t start;
	size_t len;
};

/* False, with nothing added, if memory ran out. */
bool queue_append(struct queue *queue, const void *bytes, size_t len);

struct span queue_content(const struct queue *queue);
void queue_consume(struct queue *queue, size_t len);
void queue_release(struct queue *queue);
