/* The media events that wait for GET EVENT STATUS NOTIFICATION. They belong to the drive. */
#pragma once

#include <stddef.h>

enum media_event {
	MEDIA_NO_CHANGE = 0,
	MEDIA_NEW = 2,
	MEDIA_REMOVED = 3,
	MEDIA_FORMAT_COMPLETED = 5,
	MEDIA_FORMAT_RESTARTED = 6,
};

struct media_events {
	size_t count;
	enum media_event queue[4]; /* the oldest first, and each at most once */
};

void media_events_add(struct media_events *events, enum media_event event);
