#include "target/cli/client.h"

static int run(const struct arguments *arguments)
{
	json_t *request = client_request("insert", arguments, "drive", "medium", NULL);

	return client_order(arguments, client_add_option(request, arguments, "disc"));
}

const struct subcommand insert_subcommand = {
	.name = "insert",
	.summary = "put a disc into a drive",
	.operands = "DRIVE MEDIUM",
	.details = "MEDIUM is cd-rw, dvd-rw, dvd-ram or dvd+rw. A disc that is in the drive is "
		   "ejected.\n",
	.min_operands = 2,
	.max_operands = 2,
	.options =
		(const struct cli_option[]){
			{ "disc", "NAME",
			  "the disc of this name, as it was left; blank the first time", false },
			{ 0 },
		},
	.shared_options = client_options,
	.run = run,
};
