/* The state of an optical drive, and of the disc in it. */
#pragma once

#include "media/optical/burning/cue_sheet.h"
#include "media/optical/discs/medium.h"
#include "media/optical/mmc/events.h"
#include "media/optical/ram/sector_map.h"
#include "media/optical/traits.h"
#include "media/unit/unit.h"

/* What a format or a blank leaves behind. */
struct shape {
	uint32_t blocks;    /* that can be overwritten, once the disc is formatted */
	uint8_t track_mode; /* CD-RW: this and the next are those of its packet track */
	uint8_t data_mode;
	bool at_once_only; /* DVD-RW: it was blanked minimally */
};

/* What the running format or blank will do when its foreground part ends. */
struct plan {
	struct shape shape;
	bool keeps_data;
	bool certifies;	    /* DVD-RAM: DCRT was clear */
	bool complete_list; /* DVD-RAM: CmpLst was set */
};

/* All that is saved with a disc. The unit's format state says which part counts. */
struct disc {
	struct shape shape;
	struct plan plan;
	struct recording recording; /* a CD-RW or DVD-RW that is not formatted */
	struct sector_map sectors;  /* a DVD-RAM */
};

/* A burn that is under way. It ends with a cache flush or the session, and is never saved. */
struct burn {
	bool has_cue_sheet;
	struct cue_sheet cue_sheet;
	bool is_rehearsal; /* Test Write: `rehearsal` changes instead of the disc */
	struct recording rehearsal;
};

struct drive {
	struct disc disc;
	struct burn burn;
	struct media_events events;
	uint32_t read_limit_kbps; /* as the host last asked; 0 for the fastest */
	uint32_t write_limit_kbps;
};

static inline struct drive *drive_of(const struct unit *unit)
{
	return unit->device;
}

static inline struct disc *disc_of(const struct unit *unit)
{
	return &drive_of(unit)->disc;
}

/* NULL while no disc is within reach. */
const struct medium *drive_medium(const struct unit *unit);

/* Whether the disc is written track by track, as opposed to anywhere. */
bool disc_is_sequential(const struct unit *unit);

/* Whether a format has made the disc one that can be overwritten. */
bool disc_is_formatted(const struct unit *unit);

/* Whether this model cannot write or format this kind of disc. */
bool disc_is_read_only(const struct unit *unit);

/* The block after the last that can be read. */
uint32_t disc_end(const struct unit *unit);

/* Whether `lba` can be read, and in *count how many of `limit` blocks are like it. */
bool disc_is_readable(const struct unit *unit, uint64_t lba, uint64_t limit, uint64_t *count);
