/* A failure, in words that are fit to show to the user: one line that names the cause. */
#pragma once

#include <stdbool.h>

enum {
	ERROR_MAX_BYTES = 1024
};

struct error {
	bool wrong_input; /* the user asked for something wrong; the machine did not fail */
	char text[ERROR_MAX_BYTES];
};

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

void error_write(struct error *error, bool wrong_input, const char *format, ...) PRINTF_LIKE(3);
void error_write_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Each is false, so that a function can `return error_set(...)`. */
#define error_set(error, ...) (error_write(error, false, __VA_ARGS__), error_result())
#define error_wrong_input(error, ...) (error_write(error, true, __VA_ARGS__), error_result())
#define error_no_memory(error) error_set(error, "out of memory")
/* Puts "CONTEXT: " before the text. */
#define error_prefix(error, ...) (error_write_prefix(error, __VA_ARGS__), error_result())

static inline bool error_result(void)
{
	return false;
}
