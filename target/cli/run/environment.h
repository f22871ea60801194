/* What `spindle run` adds to the environment, which its command then inherits. */
#pragma once

#include "media/base/error.h"

#include <jansson.h>
#include <stdint.h>

/* Finds the preload library from where this program lies, and adds it to LD_PRELOAD. */
bool environment_add_library(struct error *error);

/* `drives` is the array in a status reply. */
bool environment_add_daemon(const char *state_directory, uint64_t token, const json_t *drives,
			    struct error *error);
