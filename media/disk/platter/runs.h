/* A set of blocks, as a table of runs (first: end) that neither overlap nor touch. */
#pragma once

#include "media/base/table.h"
#include "media/disk/platter/layout.h"

/* Makes such a set of runs that were appended in any order. */
void runs_sort(struct table *runs);

/* False, with nothing changed, if memory runs out. */
bool runs_add(struct table *runs, const struct table *more);

/* The same. The blocks are the keys of a sorted table. */
bool runs_remove(struct table *runs, const struct table *blocks);

/* The first run from `lba` on; both its ends are DEFECT_NO_LBA if there is none. */
struct run runs_next(const struct table *runs, uint64_t lba);
