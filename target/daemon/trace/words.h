/* The readable form of the trace, made from the same records as the JSON one. */
#pragma once

#include <jansson.h>

/* A line, and indented ones for the reasons. The caller frees it. NULL: out of memory. */
char *trace_words(json_t *record);
