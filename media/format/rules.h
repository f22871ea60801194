/* The named rules of the five manuals. The trace, `spindle explain` and the docs read this table.
 */
#pragma once

#include "sense/codes.h"

#include <stdbool.h>
#include <stddef.h>

enum rule_id {
	RULE_NONE,

	RULE_CMPLST_RAM_ONLY,
	RULE_INTERLEAVE_ZERO,
	RULE_FORMAT_CODE,
	RULE_FORMAT_TYPE,
	RULE_FORMAT_EFFECT,
	RULE_SESS_GROW,
	RULE_LIST_LENGTH,
	RULE_OPTIONS_ZERO,
	RULE_IMMED_NEEDS_FOV,
	RULE_IMMED_DEFAULT,
	RULE_FULL_FORMAT_FIELDS,
	RULE_BUSY_FORMATTING,
	RULE_PLUS_RW_BLOCKS,
	RULE_PLUS_RW_PARAMETER,
	RULE_PLUS_RW_FOREGROUND,
	RULE_PLUS_RW_BACKGROUND,
	RULE_PLUS_RW_DONE,
	RULE_RAM_READ_ONLY,
	RULE_LINK_SIZE,
	RULE_EJECT_WHILE_FORMATTING,

	RULE_DEFECTS_DEFAULT,
	RULE_DEFECTS_KEEP_GROWN,
	RULE_DEFECTS_SKIP_PRIMARY,
	RULE_DEFECTS_REPLACE_GROWN,
	RULE_FORMAT_GEOMETRY,
	RULE_INDEX_SAME_SECTOR,
	RULE_INDEX_IN_GAP,
	RULE_FOV_IGNORES_OPTIONS,
	RULE_DPRY,
	RULE_DCRT,
	RULE_STPF_ALWAYS,
	RULE_INIT_PATTERN,
	RULE_DSP_ALWAYS,
	RULE_HEADER_RESERVED,
	RULE_DEFECT_LIST_LENGTH,
	RULE_DEFECT_LIST_FORMAT,
	RULE_DEFECT_LIST_ENTRIES,
	RULE_IMMED,
	RULE_FORMAT_FAILED,
	RULE_FORMAT_CORRUPT,

	RULE_ATA_PREPARE_FIRST,
	RULE_ATA_FEATURE,
	RULE_ATA_MERGE,
	RULE_ATA_NATIVE_MAX,
	RULE_ATA_TIME,
	RULE_ATA_DEGRADED,
	RULE_ATA_NO_SCSI_FORMAT,

	RULE_COUNT,
};

enum {
	RULE_MAX_SENSES = 4
};

struct rule {
	const char *name;
	const char *manual;  /* NULL if the whole rule is a standard's or our choice */
	const char *meaning; /* one sentence that stands alone, as the trace shows it */
	const char *choice;  /* what we add where the manual is silent, or NULL */
	const char *remedy;  /* what a host does about it */
	bool tolerated;	     /* real tools break it, so only a strict drive refuses */
	enum sense_code senses[RULE_MAX_SENSES]; /* those it raises, then SENSE_NONE */
};

const struct rule *rule_get(enum rule_id id);

/* RULE_NONE if there is no such rule. */
enum rule_id rule_find(const char *name);

bool rule_raises(enum rule_id id, enum sense_code code);

struct rule_set {
	uint64_t bits;
};

_Static_assert(RULE_COUNT <= 64, "a rule_set has one bit for each rule");

static inline void rule_set_add(struct rule_set *set, enum rule_id id)
{
	if (id != RULE_NONE)
		set->bits |= UINT64_C(1) << id;
}

static inline bool rule_set_has(struct rule_set set, enum rule_id id)
{
	return set.bits >> id & 1;
}
