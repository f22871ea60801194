/* What lies where on a medium, for drawing it. */
#pragma once

#include "media/unit/defect.h"

enum region_kind {
	REGION_UNFORMATTED,
	REGION_FORMATTED,
	REGION_WRITTEN,
	REGION_SPARE,
	REGION_KIND_COUNT,
};

/*
 * A place is `along` the medium, from 0 at its first sector to 1 after its last: a disc runs from
 * the hub outwards, a disk from the rim inwards. A later region covers an earlier one.
 */
struct survey {
	void (*region)(struct survey *survey, enum region_kind kind, double from, double to);
	/* `turn` is the share of a revolution after the index; negative for a whole track. */
	void (*defect)(struct survey *survey, enum defect_kind kind, uint32_t surface, double along,
		       double turn);
	uint32_t surfaces; /* the drive sets it before the first call */
};
