/* Names in the state directory: making them safe, and listing them. */
#include "media/store/names.h"

#include "media/store/file_io.h"
#include "media/store/storage.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	ESCAPE_BYTES = 3
};

char *percent_encode(struct span bytes, const char *plain)
{
	char *text = malloc(ESCAPE_BYTES * bytes.len + 1);
	char *end = text;

	if (!text)
		return NULL;
	for (size_t i = 0; i < bytes.len; i++) {
		uint8_t byte = bytes.bytes[i];

		if (byte && isascii(byte) && (isalnum(byte) || strchr(plain, byte)))
			*end++ = (char)byte;
		else
			end += snprintf(end, ESCAPE_BYTES + 1, "%%%02X", byte);
	}
	*end = '\0';
	return text;
}

char *percent_decode(const char *text, size_t *len)
{
	char *bytes = malloc(strlen(text) + 1);

	if (!bytes)
		return NULL;
	for (*len = 0; *text; (*len)++) {
		if (text[0] == '%' && isxdigit((uint8_t)text[1]) && isxdigit((uint8_t)text[2])) {
			bytes[*len] = (char)strtoul((char[]){ text[1], text[2], '\0' }, NULL, 16);
			text += ESCAPE_BYTES;
		} else {
			bytes[*len] = *text++;
		}
	}
	bytes[*len] = '\0';
	return bytes;
}

/* A dot is escaped too, so that no name is "..", hidden, or like one of the store's own files. */
char *storage_escape_name(const char *name)
{
	if (!*name)
		return strdup("%");
	return percent_encode((struct span){ (const uint8_t *)name, strlen(name) }, "_-+");
}

static int insert_sorted(void *names, const char *name)
{
	size_t low = 0;
	size_t high = json_array_size(names);

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(json_string_value(json_array_get(names, middle)), name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return json_array_insert_new(names, low, json_string_nocheck(name)) < 0 ? -ENOMEM : 0;
}

json_t *storage_list(struct storage *storage, const char *path, struct error *error)
{
	struct file_io io = { .files = storage->files, .error = error };
	json_t *names = json_array();

	if (!names) {
		(void)error_no_memory(error);
	} else if (!io_list(&io, path, insert_sorted, names)) {
		json_decref(names);
		return NULL;
	}
	return names;
}
