/* A finished command as a record of the trace: what was asked, what was answered, and why. */
#pragma once

#include "media/unit/command.h"

#include <jansson.h>

/* In the manner of json_with(). */
json_t *trace_add_command(json_t *record, const struct command *command);
