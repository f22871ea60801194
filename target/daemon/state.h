/* The state directory: where it is, and the lock that gives it to one daemon. */
#pragma once

#include "media/base/error.h"

/*
 * `given` unless it is NULL, else what the environment says, as an absolute path that the caller
 * frees. The directory need not exist.
 */
char *state_locate(const char *given, struct error *error);
