/* The members of a disk's saved record. Each reader fails with an error that names the member. */
#pragma once

#include "media/base/error.h"
#include "media/base/table.h"

bool field_is_damaged(const char *member, struct error *error);

bool field_number(const json_t *record, const char *member, uint64_t most, uint64_t *number,
		  struct error *error);
bool field_flag(const json_t *record, const char *member, bool *flag, struct error *error);

/* Into an empty table, which the caller releases whatever the result. */
bool field_table(const json_t *record, const char *member, size_t limit, struct table *table,
		 struct error *error);

/* In hex, and at most BLOCK_MAX_BYTES. NULL: out of memory. */
json_t *field_of_bytes(const uint8_t *bytes, size_t len);
bool field_bytes(const json_t *record, const char *member, size_t most, uint8_t *bytes, size_t *len,
		 struct error *error);
