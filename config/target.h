/* The keys of [target], which are also the options of `serve` and `run`. */
#pragma once

#include "config/settings.h"

/* Where a key was written. */
struct key_origin {
	bool in_file;
	const char *file; /* NULL for a file in memory */
	uint32_t given;	  /* a bit for each key that the file has set */
};

bool target_set(struct settings *settings, const char *key, const char *value,
		struct key_origin *origin, struct error *error);

/* Checks that the keys go together. */
bool target_check(const struct settings *settings, struct error *error);

/* The keys in turn, and then NULL. */
const char *target_key_at(size_t index);
