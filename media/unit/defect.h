/* Defects as users name them. Each class resolves them to places on its own medium. */
#pragma once

#include "media/base/error.h"

#include <stddef.h>
#include <stdint.h>

enum {
	DEFECTS_MAX = 1000000
}; /* in one request, and on one medium */

#define DEFECT_NO_LBA UINT64_MAX

enum defect_kind {
	DEFECT_PRIMARY,
	DEFECT_GROWN,
	DEFECT_LATENT,
	DEFECT_KIND_COUNT,
};

enum defect_form {
	DEFECT_AT_LBA,
	DEFECT_AT_SECTOR,      /* cylinder, head and sector */
	DEFECT_AT_OFFSET,      /* cylinder, head and bytes from index */
	DEFECT_WHOLE_TRACK,    /* cylinder and head */
	DEFECT_AT_DISC_SECTOR, /* DVD-RAM: a physical sector number, in `position` */
};

struct defect {
	enum defect_form form;
	uint32_t cylinder;
	uint32_t head;
	uint32_t position; /* the sector or the offset */
	uint64_t lba;  /* in a listing of any form: the block that lies there, or DEFECT_NO_LBA */
	uint32_t line; /* in the source file, or 0 */
};

struct defect_set {
	struct defect *entries;
	size_t count;
	size_t capacity;
	char *source; /* the file that they came from, or NULL */
};

const char *defect_kind_name(enum defect_kind kind);

/* Fails past DEFECTS_MAX. */
bool defect_set_add(struct defect_set *set, struct defect defect, struct error *error);
void defect_set_release(struct defect_set *set);

/* Puts the file and line of an entry, where it has them, before the error. Returns false. */
bool defect_set_blame(const struct defect_set *set, size_t index, struct error *error);
