/* The tester's changes to a platter's defects. Each is made whole or not at all. */
#pragma once

#include "media/disk/platter/platter.h"

/* A primary or grown defect moves its block to a spare. */
bool platter_add(struct platter *platter, enum defect_kind kind, const struct defect_set *defects,
		 struct error *error);

/* On the sectors of `count` of the first `blocks` blocks, none of which lay on a flaw. */
bool platter_add_random(struct platter *platter, enum defect_kind kind, uint64_t count,
			uint64_t seed, uint64_t blocks, struct error *error);

/* No block moves. Flaws under grown defects become latent; the other kinds take theirs along. */
bool platter_clear(struct platter *platter, enum defect_kind kind, struct error *error);

bool platter_set_lost(struct platter *platter, enum defect_kind kind, bool lost,
		      struct error *error);
