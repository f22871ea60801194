/* Enums that are written by name, in files and on the command line. */
#pragma once

#include <stddef.h>
#include <string.h>

/* The position of `name` among `count` names, or `count` if it is none of them or NULL. */
static inline size_t name_index(const char *name, const char *const *names, size_t count)
{
	for (size_t i = 0; name && i < count; i++)
		if (strcmp(name, names[i]) == 0)
			return i;
	return count;
}
