#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	return client_order(arguments, client_request("eject", arguments, "drive", NULL));
}

const struct subcommand eject_subcommand = {
	.name = "eject",
	.summary = "take the disc out of a drive",
	.operands = "DRIVE",
	.details = "A named disc is kept for `spindle insert --disc`.\n",
	.min_operands = 1,
	.max_operands = 1,
	.shared_options = client_options,
	.run = run,
};
