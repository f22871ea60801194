/* The state of a SCSI disk. Its commands are in commands/, and its surfaces in platter/. */
#pragma once

#include "media/disk/traits.h"

enum {
	FORMAT_LIST_LOG_BYTES = 252, /* all that one log parameter holds */
	DIAGNOSTIC_MAX_BYTES = 14,
};

/* What MODE SELECT has asked of the next format. */
struct selection {
	uint64_t blocks;
	uint32_t block_bytes;
	uint32_t cylinders; /* with the alternate one */
};

/* The start of a FORMAT UNIT's parameter list, for the log. */
struct logged_list {
	size_t len;
	uint8_t bytes[FORMAT_LIST_LOG_BYTES];
};

/* A format that has been accepted, and takes effect when its time has run. */
struct format_order {
	struct platter_plan plan;
	bool stamp_lba;
	size_t pattern_len;
	uint8_t pattern[BLOCK_MAX_BYTES];
};

/* The part of the medium's state that is not the platter's. */
struct disk_medium {
	uint64_t blocks; /* that hosts see */
	struct selection selected;
	struct format_order *order; /* NULL unless a format is running */
	struct logged_list last_list;
	uint64_t reassigned;	/* since the last format */
	uint64_t formatted_us;	/* when that ended; wraps if it was before this daemon began */
	struct table syndromes; /* see commands/long.c */
};

enum traffic {
	TRAFFIC_WRITE,
	TRAFFIC_READ,
	TRAFFIC_VERIFY,
	TRAFFIC_KIND_COUNT,
};

struct disk {
	struct sbc_drive sbc;
	struct disk_medium medium;

	/* Lost with the power. */
	struct traffic_counters {
		uint64_t bytes;
		uint64_t failures;
	} counters[TRAFFIC_KIND_COUNT];
	uint8_t diagnostic[DIAGNOSTIC_MAX_BYTES]; /* the answer to the last SEND DIAGNOSTIC */
};

static inline struct disk *disk_of(const struct unit *unit)
{
	return unit->device;
}

static inline struct platter *disk_platter(const struct unit *unit)
{
	return disk_of(unit)->sbc.drive.platter;
}

static inline const struct geometry *disk_geometry(const struct unit *unit)
{
	return &disk_of(unit)->sbc.drive.geometry;
}

static inline uint64_t disk_blocks(const struct unit *unit)
{
	return disk_of(unit)->medium.blocks;
}

static inline uint32_t disk_block_bytes(const struct unit *unit)
{
	return platter_block_bytes(disk_platter(unit));
}

/* mode.c */
extern const struct mode_layout disk_mode_layout;

bool disk_reallocates_on_write(const struct unit *unit);
bool disk_offers_block_size(const struct disk_traits *traits, uint32_t block_bytes);

/* The most blocks that such a format could give; 0 if the drive cannot make it. */
uint64_t disk_most_blocks(const struct unit *unit, uint32_t block_bytes, uint32_t cylinders);

/* record.c */
json_t *disk_save(const struct unit *unit);
bool disk_load(struct unit *unit, const json_t *record, struct error *error);
void disk_medium_release(struct disk_medium *medium);
void format_order_destroy(struct format_order *order);

/* describe.c */
enum {
	BLOCK_SIZES_TEXT_BYTES = 32
};

void disk_describe_block_sizes(const struct disk_traits *traits,
			       char text[static BLOCK_SIZES_TEXT_BYTES]);
json_t *disk_describe_model(const struct model *model);
