/* The INI file: [target] and [drive NAME] sections. */
#pragma once

#include "config/drafts.h"

/* Adds to the settings and the drafts. `file` is where the content came from, or NULL. */
bool ini_read(struct settings *settings, struct drive_drafts *drafts, struct span content,
	      const char *file, struct error *error);
