/* Building a drive's spec from its keys, whether they come from a SPEC or from the INI file. */
#pragma once

#include "config/defects.h"
#include "media/unit/spec.h"

/* Begin, set each key, finish. Release it in any case. */
struct drive_draft {
	struct drive_spec spec;
	const char *file; /* that the keys are in, or NULL */
	uint32_t given;	  /* a bit for each key */
	char *defect_files[DEFECT_KIND_COUNT];
	struct defect_options defect_options;
};

bool drive_draft_begin(struct drive_draft *draft, const char *name, const char *file,
		       struct error *error);
bool drive_draft_set(struct drive_draft *draft, const char *key, const char *value,
		     struct error *error);

/* Chooses the model, reads the defect files, and moves the spec out of the draft. */
bool drive_draft_finish(struct drive_draft *draft, struct drive_spec *spec,
			const struct notes *notes, struct error *error);
void drive_draft_release(struct drive_draft *draft);

/* The keys in turn, and then NULL. */
const char *drive_key_at(size_t index);
