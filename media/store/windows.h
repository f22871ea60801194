/*
 * Standing read-only mappings of a few parts of files. Sending a large read from one saves a copy;
 * mapping for each read would cost more than that copy.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
	WINDOW_COUNT = 4
};

/* All zero is none. */
struct windows {
	struct window {
		uint8_t *bytes;
		int handle;
		uint64_t offset;
		uint64_t last_use;
	} all[WINDOW_COUNT];
	uint64_t uses;
};

/* NULL unless all of the range is in the page cache, so that no failure can come as SIGBUS. */
const uint8_t *windows_view(struct windows *windows, int handle, size_t len, uint64_t offset);

/* Before the handle is closed. */
void windows_forget(struct windows *windows, int handle);
