/* Status and sense codes as people write and say them. */
#pragma once

#include "sense/codes.h"

#include <stdbool.h>

struct sense_text {
	char text[sizeof("5/24/00")];
};

struct sense_text sense_code_text(enum sense_code code);

/* Reads K/AA/QQ, in hex. */
bool sense_code_parse(const char *text, enum sense_code *code);

const char *sense_key_name(enum sense_key key);

/* The name of the ASC and ASCQ, or NULL if Spindle does not know it. */
const char *sense_code_name(enum sense_code code);

/* "CHECK CONDITION", or NULL for a value that is no status. */
const char *status_name(enum status_code status);

bool status_parse(const char *text, enum status_code *status);

/* Whether a user typed this name. Case and punctuation do not count; "read" is "READ(10)" too. */
bool name_matches(const char *typed, const char *name);
