/*
 * Which block lies on which sector. A format gives each block a home: the blocks of a cell follow
 * one another, and slip past the sectors that the format avoids. Later a block may move from its
 * home to a spare.
 */
#pragma once

#include "media/base/table.h"
#include "media/disk/platter/layout.h"

enum {
	MAP_MAX_ENTRIES = 4 * DEFECTS_MAX /* slips, or moves: a whole track needs many */
};

struct block_map {
	struct layout layout;
	struct table slips;	/* sectors */
	struct table moves;	/* LBA: sector */
	struct table occupants; /* the same the other way round */
};

uint64_t map_sector_of(const struct block_map *map, uint64_t lba);

/* DEFECT_NO_LBA if no block lies there. */
uint64_t map_block_on(const struct block_map *map, uint64_t sector);

/* The block whose home this is, or which slipped off it; DEFECT_NO_LBA for any other. */
uint64_t map_home_block(const struct block_map *map, uint64_t sector);

/* Appends the runs of blocks (first: end) that lie on some sectors of one track. */
bool map_blocks_on(const struct block_map *map, struct run sectors, struct table *runs);

/* Whether the sector is one of those that were left over for blocks to move to. */
bool map_is_spare(const struct block_map *map, uint64_t sector);

/* Takes a sorted table of LBA: spare. After a failure the map is fit only to be released. */
bool map_move(struct block_map *map, const struct table *moves);

/* For a map that was read from a file: whether every block has a sector of its own. */
bool map_is_consistent(const struct block_map *map);
