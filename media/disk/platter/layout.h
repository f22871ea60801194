/*
 * Where the sectors lie once a geometry is formatted with one block length, defects aside.
 * Sectors are numbered through the whole disk, in the order cylinder, head, sector.
 */
#pragma once

#include "media/disk/platter/geometry.h"

/* A sector takes, in this order: a lead-in, the block, its ECC, and a gap. */
enum {
	SECTOR_LEAD_BYTES = 40,
	SECTOR_ECC_BYTES = 32,
	SECTOR_OVERHEAD_BYTES = 88,
	POINT_DEFECT_BYTES = 8, /* the length of a defect that is named by its offset */
};

#define WHOLE_TRACK UINT32_MAX

/* A place outlives formats: a track, and an offset from its index or WHOLE_TRACK. */
static inline uint64_t place_at(uint32_t track, uint32_t offset)
{
	return (uint64_t)track << 32 | offset;
}

static inline uint32_t place_track(uint64_t place)
{
	return (uint32_t)(place >> 32);
}

static inline uint32_t place_offset(uint64_t place)
{
	return (uint32_t)place;
}

/* Sectors or blocks: [first, end). */
struct run {
	uint64_t first;
	uint64_t end;
};

struct layout_zone {
	struct run cylinders;
	struct run sectors;
	struct run blocks;
	uint32_t track_bytes;
	uint32_t track_sectors;
};

struct layout {
	const struct geometry *geometry;
	uint32_t block_bytes;
	uint32_t spares; /* in each cell */
	uint64_t blocks;
	struct layout_zone zones[GEOMETRY_MAX_ZONES + 1]; /* the last is the alternate cylinder */
};

/* The alternate cylinder counts as a cell without blocks. */
struct cell {
	struct run sectors;
	struct run blocks; /* in the last cell, some may lie past the layout's last block */
};

/* False if some cell would hold no block. */
bool layout_init(struct layout *layout, const struct geometry *geometry, uint32_t block_bytes);

const struct layout_zone *layout_alternate(const struct layout *layout);
const struct layout_zone *layout_zone_of_track(const struct layout *layout, uint32_t track);
uint64_t layout_spare_count(const struct layout *layout);

struct cell layout_cell_of_block(const struct layout *layout, uint64_t lba);
struct cell layout_cell_of_sector(const struct layout *layout, uint64_t sector);

/* Of the sector's first data byte. */
uint64_t layout_place_of(const struct layout *layout, uint64_t sector);

/* The number, within its track, of the sector in whose stretch a place lies. */
uint32_t layout_sector_in_track(const struct layout *layout, uint64_t place);

bool layout_has_place(const struct layout *layout, uint64_t place);

/*
 * The sectors that a defect spoils, which may be none. A `point` defect must touch data or ECC.
 * Any other was named as a whole sector, and spoils the one in whose stretch it begins.
 */
struct run layout_spoiled(const struct layout *layout, uint64_t place, bool point);

/* The place of a defect that names a cylinder and a head. */
bool layout_resolve(const struct layout *layout, const struct defect *defect, uint64_t *place,
		    struct error *error);
