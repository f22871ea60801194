/* What `serve` and `run` share. */
#pragma once

#include "config/settings.h"
#include "target/cli/arguments.h"

/* --config, --drive, --listen, --state, --fresh, --speed, --trace and --pcap. */
extern const struct cli_option serve_options[];

/*
 * Reads the file that --config names into settings that hold the caller's defaults, lets the other
 * options override it, and adds the default drives if none is named.
 */
bool serve_read_settings(const struct arguments *arguments, struct settings *settings,
			 struct error *error);
