/* What the readers of a defect file's layouts share. */
#pragma once

#include "config/defects.h"

#define LIST_UNSTATED DEFECT_KIND_COUNT

enum column {
	COLUMN_LIST,
	COLUMN_TYPE, /* the list, unless another column is */
	COLUMN_CYLINDER,
	COLUMN_HEAD,
	COLUMN_SECTOR,
	COLUMN_OFFSET,
	COLUMN_LBA,
	COLUMN_DISC_SECTOR,
	COLUMN_WHERE,
	COLUMN_LENGTH, /* of a run, or how often it was seen: too unsure to read */
	COLUMN_REMARK,
	COLUMN_COUNT,
};

struct table {
	const char *delimiter; /* NULL until a header is found */
	size_t width;
	size_t columns[COLUMN_COUNT]; /* counted from 1; 0 for one that it lacks */
	bool is_hex[COLUMN_COUNT];    /* its name says so */
	bool ends_in_remark;
	char group_mark; /* has been seen between thousands */
};

/* What the file left open, and a note must own up to. */
enum assumption {
	ASSUMED_LBA = 1 << 0,
	ASSUMED_BADBLOCKS_UNIT = 1 << 1,
	ASSUMED_SECTOR = 1 << 2,
	ASSUMED_ORDER = 1 << 3,
	ASSUMED_NO_RUNS = 1 << 4,
};

struct defect_reader {
	const char *source;
	struct defect_options options;
	struct defect_set *set;
	const struct notes *notes;
	uint32_t line;

	enum defect_kind list;	       /* by the last heading */
	enum defect_position position; /* by the last heading */
	bool from_badblocks;
	bool from_sginfo;
	bool has_banner; /* a tool's own words have been read */
	struct table table;
	struct table hint; /* a header within a comment, as in "# head cylinder sector" */

	uint64_t found;	    /* entries of any list */
	uint64_t announced; /* by a tool's own count */
	uint64_t passed_over[DEFECT_KIND_COUNT];
	uint64_t vacant_rows;
	unsigned assumptions;
};

/* What the third number of a place counts here. */
enum defect_form reader_third_number(const struct defect_reader *reader);

/* Takes the entry, in the drive's blocks, unless it is in another list than the one wanted. */
bool reader_add(struct defect_reader *reader, enum defect_kind list, struct defect defect,
		struct error *error);

/* Drops duplicates, and says what was assumed and passed over. */
void reader_finish(struct defect_reader *reader);
