/*
 * Keeps snapshots from piling up layers. Frozen layers that no block needs any more are dropped,
 * and when too many remain the smaller ones are copied into one.
 */
#pragma once

#include "media/store/generation.h"

enum {
	FROZEN_LAYERS_MAX = 8,
	FROZEN_LAYERS_SPARED = 4, /* the largest, which a fold leaves alone */
};

/* All zero is a fold that does nothing. */
struct fold {
	struct frozen_layer {
		uint32_t number;
		uint64_t blocks;
	} * layers; /* fold_run() sorts them, largest first */
	size_t count;
	size_t kept; /* the layers from here on are no longer needed */
	uint32_t new_layer;
	struct data_file *new_files;
	bool copied;
};

/* False: out of memory. */
bool fold_begin(struct fold *fold, struct generation *generation);

/*
 * On the worker. Copies and syncs, and relabels the runs of `whole`. If the disk is too full for
 * that, the layers stay as they are: nothing depends on it.
 */
void fold_run(struct fold *fold, const struct generation *generation, struct map_batch *whole);

/* `saved`: the relabelled map is durable. */
void fold_end(struct fold *fold, struct generation *generation, bool saved);
