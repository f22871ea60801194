/*
 * Makes what was written to a generation durable: first the data, and only then the map that leads
 * to it. The worker gets its own copy of what has changed, so reads and writes go on meanwhile.
 */
#pragma once

#include "media/store/fold.h"

struct checkpoint {
	struct generation *generation;
	struct data_name *dirty_files;
	size_t dirty_count;
	bool directory_dirty;
	bool has_directory;
	struct map_batch batch;
	struct fold fold;
	bool saved;
};

/* False: out of memory, and there is nothing to end. */
bool checkpoint_begin(struct checkpoint *checkpoint, struct generation *generation);

/* On the worker. */
bool checkpoint_run(struct checkpoint *checkpoint, struct file_io *io);

/* What was not saved is left for the next one. */
void checkpoint_end(struct checkpoint *checkpoint);
