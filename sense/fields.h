/* The names that the standards give to the fields of the commands that steer a format. */
#pragma once

#include "sense/sense.h"

struct named_field {
	const char *op; /* a command's name, or how the names of several begin */
	const char *name;
	enum sense_detail place; /* DETAIL_CDB_FIELD or DETAIL_LIST_FIELD */
	uint8_t byte;
	uint8_t top_bit;
	uint8_t bits;
};

/* The fields of the command named `op` in turn, from NULL to NULL. */
const struct named_field *named_field_next(const char *op, const struct named_field *previous);

/* The name of the field at which the sense data points, or NULL. */
const char *named_field_at(const char *op, const struct sense *sense);
