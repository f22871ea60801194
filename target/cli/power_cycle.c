#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	return client_order(arguments, client_request("power-cycle", arguments, "drive", NULL));
}

const struct subcommand power_cycle_subcommand = {
	.name = "power-cycle",
	.summary = "switch a drive off and on",
	.operands = "DRIVE",
	.details = "It does what a reset does, and the drive forgets all that it had not saved.\n",
	.min_operands = 1,
	.max_operands = 1,
	.shared_options = client_options,
	.run = run,
};
