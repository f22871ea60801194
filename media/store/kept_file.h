/* The files that the event loop keeps open. When there are too many, the least used is closed. */
#pragma once

#include "media/store/storage.h"

/* All zero is closed. It must not move while it is open. */
struct kept_file {
	bool is_open;
	int handle;
	uint64_t last_use;
};

/* Each of the two returns the handle, which is good until the next file is opened. */
static inline int kept_file_use(struct storage *storage, struct kept_file *file)
{
	file->last_use = ++storage->kept.uses;
	return file->handle;
}

/* Or a negated errno. */
int kept_file_open(struct storage *storage, struct kept_file *file, const char *path,
		   unsigned flags);

void kept_file_close(struct storage *storage, struct kept_file *file);
