/* What a reader assumed or passed over: no failure, but the user should hear of it. */
#pragma once

#include "media/base/error.h"

/* A NULL `struct notes *` drops them. */
struct notes {
	void (*say)(void *context, const char *line);
	void *context;
};

void notes_add(const struct notes *notes, const char *format, ...) PRINTF_LIKE(2);
