/* A new disc: blank, formatted, or with a user's image on it. */
#pragma once

#include "media/optical/drive.h"

/* Fills an empty disc, whose sector map the caller releases even after a failure. */
bool disc_from_seed(struct disc *disc, const struct medium_seed *seed, enum format_state *state,
		    struct error *error);

/* Refuses the keys that the kind of disc in the spec has no use for. */
bool disc_check_spec(const struct medium_spec *spec, struct error *error);
