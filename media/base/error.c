#include "media/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Users' text may hold line ends or terminal escapes; the message stays one plain line. */
static void flatten(char *text)
{
	for (; *text; text++)
		if ((unsigned char)*text < ' ' || *text == 0x7f)
			*text = '?';
}

void error_write(struct error *error, bool wrong_input, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	error->wrong_input = wrong_input;
	flatten(error->text);
}

void error_write_prefix(struct error *error, const char *format, ...)
{
	char context[ERROR_MAX_BYTES / 2];
	char cause[ERROR_MAX_BYTES];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(context, sizeof(context), format, arguments);
	va_end(arguments);
	memcpy(cause, error->text, strlen(error->text) + 1);
	error_write(error, error->wrong_input, "%s: %s", context, cause);
}
