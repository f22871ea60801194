/* A disc as JSON, for the medium's saved record. */
#pragma once

#include "media/optical/drive.h"

/* NULL: out of memory. */
json_t *disc_to_record(const struct disc *disc, const struct medium *medium);

/* Fills an empty disc, whose sector map the caller releases even after a failure. */
bool disc_from_record(struct disc *disc, const json_t *record, const struct medium *medium,
		      enum format_state state, struct error *error);
