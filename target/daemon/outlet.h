/* Lines for a file, pipe or terminal whose reader may stall. The loop never waits for it. */
#pragma once

#include "target/iscsi/buffer.h"

#include <ev.h>

enum {
	OUTLET_MAX_BYTES = 8 << 20
};

struct outlet {
	struct ev_loop *loop;
	bool is_file;
	int failure; /* the errno of the last write, or 0 */
	struct buffer backlog;
	ev_io writable;
};

/* The descriptor stays the caller's, and its flags are left alone: others may share them. */
void outlet_open(struct outlet *outlet, struct ev_loop *loop, int fd);

/* Takes whole lines. False if they were dropped, since too much is waiting. */
bool outlet_add(struct outlet *outlet, const char *lines, size_t len);

/* Writes what can be written now, and the rest when the reader is ready. */
void outlet_flush(struct outlet *outlet);

/* Waits for a reader that is still reading. */
void outlet_close(struct outlet *outlet);
