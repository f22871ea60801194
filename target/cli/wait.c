#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	json_t *request = client_request("wait", arguments, "drive", "state", NULL);

	return client_order(arguments, client_add_option(request, arguments, "timeout"));
}

const struct subcommand wait_subcommand = {
	.name = "wait",
	.summary = "wait until a drive is in a state",
	.operands = "DRIVE STATE",
	.details = "STATE is empty, blank, foreground, background, suspended, formatted, corrupt,\n"
		   "recorded, intermediate or blanking.\n",
	.min_operands = 2,
	.max_operands = 2,
	.options =
		(const struct cli_option[]){
			{ "timeout", "DURATION", "fail after so much real time", false },
			{ 0 },
		},
	.shared_options = client_options,
	.run = run,
};
