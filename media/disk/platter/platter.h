/*
 * The recording surfaces of a hard disk: its flaws, its P and G lists, and which block lies on
 * which sector. It knows no command set, so the SCSI disks and the ATA drive share it. The blocks'
 * data is the store's, by LBA, and so stays with a block that moves.
 *
 * Memory follows the number of defects, never the capacity. Look-ups are logarithmic, and a change
 * is made whole or not at all.
 */
#pragma once

#include "media/disk/platter/map.h"

struct platter;

enum platter_result {
	PLATTER_OK,
	PLATTER_NO_SPARE, /* or a list would grow past DEFECTS_MAX */
	PLATTER_NO_MEMORY,
};

/*
 * As it leaves the factory: formatted around the spec's primary and grown defects. The geometry
 * must outlive it.
 */
struct platter *platter_create(const struct geometry *geometry, uint32_t block_bytes,
			       const struct medium_spec *spec, struct error *error);
void platter_destroy(struct platter *platter);

/* NULL: out of memory. */
json_t *platter_save(const struct platter *platter);

/* Trusts no value. A record of another geometry is wrong input. */
struct platter *platter_load(const struct geometry *geometry, const json_t *record,
			     struct error *error);

/* All that the format made. A drive may show its hosts fewer. */
uint64_t platter_blocks(const struct platter *platter);
uint32_t platter_block_bytes(const struct platter *platter);

const struct block_map *platter_map(const struct platter *platter);

/* The place of the sector that a block lies on. */
uint64_t platter_place_of(const struct platter *platter, uint64_t lba);

struct platter_counts {
	uint64_t defects[DEFECT_KIND_COUNT];
	uint64_t pending;
	uint64_t spares; /* used or not */
};

struct platter_counts platter_counts(const struct platter *platter);

/* Whether the tester has made the P or G list unreadable. */
bool platter_has_lost(const struct platter *platter, enum defect_kind kind);

/* Reading */

enum block_health {
	BLOCK_SOUND,
	BLOCK_FLAWED,  /* it lies on a flaw */
	BLOCK_SPOILED, /* a host gave it a wrong ECC: WRITE LONG, a pseudo uncorrectable error */
	BLOCK_FLAGGED, /* a host marked it bad, which the drive knows without reading it */
};

/* What is wrong with the first unreadable block of the range, and in *bad_lba which it is. */
enum block_health platter_first_bad(const struct platter *platter, uint64_t lba, uint64_t count,
				    uint64_t *bad_lba);

/* Whether `lba` can be read, and in *count how many of the `limit` blocks from it are like it. */
bool platter_readable(const struct platter *platter, uint64_t lba, uint64_t limit, uint64_t *count);

/*
 * A read failed here, so the block is pending until it is written, moved or formatted. Returns
 * whether that is news, and so needs saving.
 */
bool platter_note_pending(struct platter *platter, uint64_t lba, uint32_t power_on_hours);

/* Each pending LBA, with the hours at which it was noted. */
const struct table *platter_pending(const struct platter *platter);

/* Writing */

struct write_effect {
	uint64_t writable;    /* the blocks before the first that still lies on a flaw */
	uint64_t reallocated; /* how many moved to a spare */
	bool changed;	      /* the platter needs saving */
};

/*
 * Call before a write. With `reallocate`, blocks on flaws move to spares and their sectors enter
 * the G list. The writable blocks lose their marks and are no longer pending. After
 * PLATTER_NO_SPARE, what was done for those still stands.
 */
enum platter_result platter_prepare_write(struct platter *platter, uint64_t lba, uint64_t count,
					  bool reallocate, struct write_effect *effect);

/* Makes blocks BLOCK_SPOILED or BLOCK_FLAGGED until they are written. */
enum platter_result platter_mark(struct platter *platter, uint64_t lba, uint64_t count,
				 enum block_health mark);

/*
 * Moves blocks to spares, and enters their sectors in the G list. They are the keys of `blocks`,
 * distinct and in any order. After PLATTER_NO_SPARE the first *done have moved all the same. Marks
 * stay with their blocks.
 */
enum platter_result platter_reassign(struct platter *platter, const struct table *blocks,
				     size_t *done);

/* Formatting */

enum certification {
	CERTIFY_NOTHING,
	CERTIFY_ALL,	  /* every flaw that was not formatted around enters the G list */
	CERTIFY_UNLISTED, /* but not those of the P list */
};

enum grown_fate {
	GROWN_KEPT,
	GROWN_ERASED,
	GROWN_MERGED, /* into the P list */
};

struct platter_plan {
	uint32_t block_bytes;
	bool skip_primary;
	enum grown_fate grown;
	enum certification certification;
	struct table supplied; /* the D list; place: its index in the host's list */
};

/* Makes *formatted, without marks or pending blocks, and leaves `platter` as it is. */
enum platter_result platter_format(const struct platter *platter, const struct platter_plan *plan,
				   struct platter **formatted);

/* How many defects certification found in the last format, and how many blocks that moved. */
struct format_report {
	uint64_t certified;
	uint64_t moved;
};

struct format_report platter_format_report(const struct platter *platter);
