#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	return client_order(arguments, client_request("stop", arguments, NULL));
}

const struct subcommand stop_subcommand = {
	.name = "stop",
	.summary = "end the daemon",
	.details = "To the drives it is a power cut. It returns once they are saved, and the\n"
		   "port and the state directory are free.\n",
	.shared_options = client_options,
	.run = run,
};
