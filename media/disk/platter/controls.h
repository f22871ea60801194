/*
 * The members of a device class that need nothing but its platter. They find it through
 * unit->device, which must point to a struct that begins with a struct platter_drive.
 */
#pragma once

#include "media/disk/platter/platter.h"
#include "media/unit/unit.h"

struct platter_drive {
	struct geometry geometry;
	struct platter *platter; /* NULL until the medium is seeded or loaded */
};

extern const struct defect_ops platter_defect_ops;

bool platter_drive_readable(const struct unit *unit, uint64_t lba, uint64_t limit, uint64_t *count);
void platter_drive_survey(const struct unit *unit, struct survey *survey);

/* Destroys the platter that the drive had. */
void platter_drive_replace(struct platter_drive *drive, struct platter *platter);

/*
 * The common part of seed(): refuses an image that does not fit, gives the drive a new platter,
 * and fills in the base and the state. An unformatted disk is FORMAT_CORRUPT.
 */
bool platter_drive_seed(struct platter_drive *drive, const struct medium_seed *seed,
			struct store_base *base, enum format_state *state, struct error *error);
