/* The inside of a platter, for the files of this folder alone. */
#pragma once

#include "media/disk/platter/platter.h"
#include "media/disk/platter/runs.h"
#include "sense/bytes.h"

/* The low bits of a defect's value, as saved. Above them: its turn in the G list. */
enum defect_bit {
	IN_PRIMARY = 1 << 0, /* which makes it a flaw too */
	IN_GROWN = 1 << 1,
	IS_FLAW = 1 << 2,
	IS_POINT = 1 << 3, /* see layout_spoiled() */

	IN_A_LIST = IN_PRIMARY | IN_GROWN,
	FLAW_BITS = IN_PRIMARY | IS_FLAW,
};

enum {
	TURN_SHIFT = 4
};

struct platter {
	struct block_map map;
	struct table defects; /* place: bits */
	struct table marks;   /* LBA: enum block_health */
	struct table pending; /* LBA: hours */
	bool lost[DEFECT_KIND_COUNT];
	struct format_report report;

	/* Derived, and not saved. */
	struct table flawed; /* the runs of blocks on flaws, so that a read costs one search */
	uint64_t last_turn;
};

/* A change is made to a copy, which takes the original's place if all went well. */
struct platter *platter_draft(const struct platter *platter);
enum platter_result platter_commit(struct platter *platter, struct platter *draft,
				   enum platter_result result);

/* Derives `flawed` and `last_turn` anew. A change to a few defects updates them itself. */
bool platter_refresh(struct platter *platter);

static inline enum platter_result unless_no_memory(bool allocated)
{
	return allocated ? PLATTER_OK : PLATTER_NO_MEMORY;
}

/* Defects. A batch is a table of new ones, in any order. */

struct run defects_spoiled(const struct platter *platter, struct entry defect);
bool defects_spoil_sector(const struct platter *platter, uint64_t sector);

/* The bits of a new entry in the G list. */
uint64_t defects_next_grown(struct platter *platter);

/* Adds to the batch what puts the sector or track at `place` into the G list. */
bool defects_grow(struct platter *platter, uint64_t place, struct table *batch);

/* Sorts the batch. */
enum platter_result defects_enter(struct platter *platter, struct table *batch);

/* Takes every defect out of one list or kind. What is then no flaw and in no list is gone. */
void defects_erase(struct platter *platter, enum defect_kind kind);

/* The runs of blocks that lie on defects with any of these bits. */
bool defects_blocks_on(const struct platter *platter, const struct table *defects, uint64_t bits,
		       struct table *runs);

/* Moves to spares every block that lies on one of these defects that has any of the bits. */
enum platter_result spares_evacuate(struct platter *platter, const struct table *defects,
				    uint64_t bits);
