/* Building a drive's spec from its keys, whether they come from a SPEC or from the INI file. */
#pragma once

#include "config/defects.h"
#include "media/unit/spec.h"

/* All zeros for a flag. */
struct drive_origin {
	const char *file; /* NULL for a file in memory */
	uint32_t line;	  /* of its section */
};

/* Begin, set each key, finish. Release it in any case. */
struct drive_draft {
	struct drive_spec spec;
	struct drive_origin origin; /* of the keys that are being set */
	uint32_t given;		    /* a bit for each of those */
	bool names_medium;
	char *defect_files[DEFECT_KIND_COUNT];
	struct defect_options defect_options;
};

bool drive_draft_begin(struct drive_draft *draft, const char *name, struct error *error);
bool drive_draft_set(struct drive_draft *draft, const char *key, const char *value,
		     struct error *error);

/* Chooses the model, reads the defect files, and moves the spec out of the draft. */
bool drive_draft_finish(struct drive_draft *draft, struct drive_spec *spec,
			const struct notes *notes, struct error *error);
void drive_draft_release(struct drive_draft *draft);

/* The keys in turn, and then NULL. */
const char *drive_key_at(size_t index);
