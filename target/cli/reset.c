#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	return client_order(arguments, client_request("reset", arguments, "drive", NULL));
}

const struct subcommand reset_subcommand = {
	.name = "reset",
	.summary = "reset a drive",
	.operands = "DRIVE",
	.details = "A foreground format is left corrupt, and a background format suspended.\n",
	.min_operands = 1,
	.max_operands = 1,
	.shared_options = client_options,
	.run = run,
};
