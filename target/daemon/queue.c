#include "target/daemon/queue.h"

#include <stdlib.h>
#include <string.h>

enum {
	KEPT_BYTES = 64 << 10 /* more than this is given back once the queue is empty */
};

static bool make_room(struct queue *queue, size_t len)
{
	size_t capacity = 2 * queue->len + len;
	uint8_t *memory = malloc(capacity);

	if (!memory)
		return false;
	if (queue->len)
		memcpy(memory, queue->memory + queue->start, queue->len);
	free(queue->memory);
	*queue = (struct queue){ .memory = memory, .capacity = capacity, .len = queue->len };
	return true;
}

bool queue_append(struct queue *queue, const void *bytes, size_t len)
{
	if (len == 0)
		return true;
	if (len > queue->capacity - queue->start - queue->len && !make_room(queue, len))
		return false;
	memcpy(queue->memory + queue->start + queue->len, bytes, len);
	queue->len += len;
	return true;
}

struct span queue_content(const struct queue *queue)
{
	return (struct span){ queue->len ? queue->memory + queue->start : NULL, queue->len };
}

void queue_consume(struct queue *queue, size_t len)
{
	queue->start += len;
	queue->len -= len;
	if (queue->len > 0)
		return;
	queue->start = 0;
	if (queue->capacity > KEPT_BYTES)
		queue_release(queue);
}

void queue_release(struct queue *queue)
{
	free(queue->memory);
	*queue = (struct queue){ 0 };
}
