/* Brings a medium into a unit: a new one from a spec, or a saved one from its record. */
#pragma once

#include "media/unit/spec.h"

struct core;

bool medium_check_present(const struct core *core, struct error *error);
bool medium_seed(struct core *core, const struct medium_spec *spec, struct error *error);
/* Opens the one that the catalog names. Its absence is no error. */
bool medium_open(struct core *core, bool *found, struct error *error);
/* At start-up: the saved medium, or else the one of the spec. */
bool medium_open_first(struct core *core, struct error *error);
/* The other unit that holds a named disc, or NULL. */
const struct core *medium_holder(const struct core *core, const char *disc);
