/* The names that the standards give to the fields of a command, for those that steer a format. */
#pragma once

#include "media/unit/command.h"

#include <jansson.h>

/* Adds "fields", if the command has any, in the manner of json_with(). */
json_t *trace_add_fields(json_t *record, const struct command *command);

/* The field at which the sense data points, or NULL. */
const char *trace_field_at(const struct command *command, const struct sense *sense);
