/* The defects of a platter, one at a time and in physical order. */
#pragma once

#include "media/disk/platter/platter.h"

struct listed_defect {
	uint64_t place;
	struct run sectors; /* that it spoils in the present format: none, one, or its track */
	bool repeats;	    /* it spoils the same sector as the one before it */
	uint64_t turn;	    /* grown defects: a later one has a higher number */
};

/* Set the first two members, and zero the rest. */
struct listing {
	const struct platter *platter;
	enum defect_kind kind;
	size_t next;
	struct run last_spoiled;
};

bool listing_next(struct listing *listing, struct listed_defect *defect);

/*
 * As users name it: by its offset, unless that is its sector's first data byte or, after a change
 * of the block length, would not touch that sector.
 */
struct defect listing_name(const struct platter *platter, const struct listed_defect *defect);
