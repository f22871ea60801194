/* What `serve` and `run` share. */
#pragma once

#include "config/settings.h"
#include "target/cli/arguments.h"

/* All of their options but --background and --fail-on-violation. */
extern const struct cli_option serve_options[];

/* settings_load() with every option that was given. The caller then owes settings_release(). */
bool serve_read_settings(const struct arguments *arguments, struct settings *settings,
			 struct error *error);
