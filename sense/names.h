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
const char *status_name(enum scsi_status status);

/* Takes any letter case, and '-' or '_' for a space. */
bool status_parse(const char *text, enum scsi_status *status);

/* Whether what a user typed is this name, compared as status_parse() does. */
bool name_matches(const char *typed, const char *name);
