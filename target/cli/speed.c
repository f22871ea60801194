#include "target/cli/client.h"

static void print_speed(const json_t *reply)
{
	printf("%.15g\n", json_number_value(json_object_get(reply, "speed")));
}

static int run(const struct arguments *arguments)
{
	json_t *request = client_request("speed", arguments, "speed", NULL);

	return arguments->operand_count ? client_order(arguments, request)
					: client_show(arguments, request, print_speed);
}

const struct subcommand speed_subcommand = {
	.name = "speed",
	.summary = "set or show how fast the clock runs",
	.operands = "[N]",
	.details = "The clock runs N times faster than real time. At 0 only `spindle advance` "
		   "moves it.\n",
	.max_operands = 1,
	.shared_options = client_options,
	.run = run,
};
