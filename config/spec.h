/* Drive specs: "NAME,key=value,...". Whether a value suits the model is for its class to say. */
#pragma once

#include "config/drafts.h"

bool spec_read(struct drive_drafts *drafts, const char *text, struct error *error);

/*
 * One drive alone: fills in the model, reads the defect files and makes the image's path absolute.
 * After success the caller owes drive_spec_release(); after failure, nothing.
 */
bool spec_parse(const char *text, struct drive_spec *spec, struct error *error);

/* Each refuses a wrong word with a suggestion. */
bool spec_model_parse(const char *text, const struct model **model, struct error *error);
bool spec_medium_parse(const char *text, enum medium_kind *kind, struct error *error);
