#include "target/cli/client.h"

static const struct cli_option add_options[] = {
	{ "op", "NAME|HEX", "only this command: read, format-unit, 2a", false },
	{ "lba", "N[-M]", "only commands that touch these blocks", false },
	{ "skip", "N", "let the first N pass", false },
	{ "count", "N", "strike N times (default: always; with --at, once)", false },
	{ "at", "PERCENT", "strike the next format at this point instead", false },
	{ "sense", "K/AA/QQ", "fail with this sense code", false },
	{ "status", "NAME", "end with this status: busy, task-set-full", false },
	{ "delay", "DURATION", "hold the command for so much virtual time", false },
	{ "drop", NULL, "close the connection without a reply", false },
	{ "power-cut", NULL, "cut the drive's power", false },
	{ 0 },
};

static int add(const struct arguments *arguments)
{
	json_t *request = client_request("fault-add", arguments, "drive", NULL);

	for (const struct cli_option *option = add_options; option->name; option++) {
		if (option->value)
			request = client_add_option(request, arguments, option->name);
		else if (arguments_has(arguments, option->name))
			request = json_with(request, option->name, json_true());
	}
	return client_order(arguments, request);
}

static void print_faults(const json_t *reply)
{
	const json_t *fault;
	size_t i;

	json_array_foreach(json_object_get(reply, "faults"), i, fault) {
		if (i == 0)
			puts("STRUCK  MATCHED  FAULT");
		printf("%6lld  %7lld  %s\n", json_integer_at(fault, "struck"),
		       json_integer_at(fault, "matched"), json_text_at(fault, "options"));
	}
}

static int list(const struct arguments *arguments)
{
	return client_show(arguments, client_request("fault-list", arguments, "drive", NULL),
			   print_faults);
}

static int clear(const struct arguments *arguments)
{
	return client_order(arguments, client_request("fault-clear", arguments, "drive", NULL));
}

#define ON_ONE_DRIVE \
	.operands = "DRIVE", .min_operands = 1, .max_operands = 1, .shared_options = client_options

static const struct subcommand add_verb = {
	.name = "add",
	.summary = "make commands or a format fail",
	.details = "Give one of --sense, --status, --delay, --drop and --power-cut.\n\n"
		   "  spindle fault add disk --op read --lba 100-199 --sense 3/11/00\n"
		   "  spindle fault add disk --at 40 --sense 3/31/01\n",
	ON_ONE_DRIVE,
	.options = add_options,
	.run = add,
};

static const struct subcommand list_verb = {
	.name = "list",
	.summary = "show the faults, and how often each has struck",
	ON_ONE_DRIVE,
	.options = client_json_options,
	.run = list,
};

static const struct subcommand clear_verb = {
	.name = "clear",
	.summary = "remove the drive's faults",
	ON_ONE_DRIVE,
	.run = clear,
};

const struct subcommand fault_subcommand = {
	.name = "fault",
	.summary = "inject errors, delays, lost connections and power cuts",
	.verbs = (const struct subcommand *const[]){ &add_verb, &list_verb, &clear_verb, NULL },
};
