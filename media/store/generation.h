/*
 * The contents of a medium between two formats: a base, layers of data files, and the map that
 * says which of them has each block. All of it lies in one directory, made when first needed.
 *
 * Only the top layer is written to. A clone shares the files by hard link, so both sides then
 * freeze what they have and begin a new top layer.
 */
#pragma once

#include "media/store/base.h"
#include "media/store/data_file.h"
#include "media/store/map_log.h"

struct generation {
	struct storage *storage;
	uint64_t number;
	unsigned references;
	struct base base;
	struct map_log log;

	struct data_file *files;
	uint32_t top_layer;
	uint32_t last_layer; /* the highest number that was given out */

	bool has_directory;
	bool directory_dirty; /* it has entries that need a sync */
	bool layers_changed;  /* some may be unused by now, or there may be too many */
	char directory[];
};

/* Whether a name in a medium's directory is that of a generation, and of which. */
bool generation_parse_name(const char *name, uint64_t *number);

/* One with one reference and nothing else: the caller sets up its base. */
struct generation *generation_new(struct storage *storage, const char *medium, uint64_t number,
				  struct error *error);

/* Each fills in a new one: from its directory once it has a base, or from another generation. */
bool generation_load(struct generation *generation, struct error *error);
bool generation_clone(struct generation *generation, struct generation *original,
		      struct error *error);

struct generation *generation_hold(struct generation *generation);
void generation_release(struct generation *generation);
