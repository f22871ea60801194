/* Paths as users write them in files and specs, where no shell has expanded them. */
#pragma once

#include "media/base/error.h"

/*
 * Sets `*path` to a new string, and frees the old. "~/" is the home directory. A relative path
 * starts from the directory of the file `beside`, or if that is NULL from the working directory.
 */
bool path_resolve(const char *text, const char *beside, char **path, struct error *error);
