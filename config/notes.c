#include "config/notes.h"

#include <stdarg.h>
#include <stdio.h>

void notes_add(const struct notes *notes, const char *format, ...)
{
	char line[ERROR_MAX_BYTES];
	struct error plain;
	va_list arguments;

	if (!notes)
		return;
	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	/* A note quotes users' text as an error does, and must stay one plain line too. */
	error_write(&plain, false, "%s", line);
	notes->say(notes->context, plain.text);
}
