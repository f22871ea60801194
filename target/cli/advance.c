#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	return client_order(arguments, client_request("advance", arguments, "duration", NULL));
}

const struct subcommand advance_subcommand = {
	.name = "advance",
	.summary = "move the clock on",
	.operands = "DURATION",
	.details =
		"It returns once all that falls due has happened. DURATION is written 500ms, 30s,\n"
		"5m or 2h.\n",
	.min_operands = 1,
	.max_operands = 1,
	.shared_options = client_options,
	.run = run,
};
