/* Progress bars: redrawn in place on a terminal, and plain lines anywhere else. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum {
	PROGRESS_LABEL_MAX = 63,
	PROGRESS_UNKNOWN = -1,
};

struct progress_text {
	char text[sizeof("[####################] 100%")];
};

/* `percent` is from 0 to 100. */
struct progress_text progress_text(int percent);

/* Begins as { .stream = stdout }. */
struct progress_bar {
	FILE *stream;
	char label[PROGRESS_LABEL_MAX + 1];
	int percent;
	bool line_is_open;
};

/*
 * Call it as often as you like, with 0 to 100 or PROGRESS_UNKNOWN. A new label begins a new line;
 * where the stream is no terminal, so does each tenth.
 */
void progress_show(struct progress_bar *bar, const char *label, int percent);

/* Ends the line, so that something else can be printed. */
void progress_end(struct progress_bar *bar);
