/* The INI file: [target] and [drive NAME] sections. */
#pragma once

#include "config/settings.h"

/* Adds to the settings. `file` is where the content came from, or NULL. */
bool ini_read(struct settings *settings, struct span content, const char *file,
	      const struct notes *notes, struct error *error);
