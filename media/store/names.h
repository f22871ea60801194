/* Bytes as printable text, with %XX for those that are not safe. The caller frees each result. */
#pragma once

#include "sense/bytes.h"

/* Letters, digits and the characters of `plain` stay as they are. NULL: out of memory. */
char *percent_encode(struct span bytes, const char *plain);

/* The bytes, followed by a NUL that *len does not count. NULL: out of memory. */
char *percent_decode(const char *text, size_t *len);
