#include "target/cli/client.h"

static int order(const char *request, const struct arguments *arguments)
{
	return client_order(arguments, client_request(request, arguments, "drive", "name", NULL));
}

static int save(const struct arguments *arguments)
{
	return order("snapshot-save", arguments);
}

static int restore(const struct arguments *arguments)
{
	return order("snapshot-restore", arguments);
}

static int discard(const struct arguments *arguments)
{
	return order("snapshot-delete", arguments);
}

static void print_names(const json_t *reply)
{
	const json_t *name;
	size_t i;

	json_array_foreach(json_object_get(reply, "snapshots"), i, name) {
		json_t *printable = json_printable(json_string_value(name));

		puts(printable ? json_string_value(printable) : "?");
		json_decref(printable);
	}
}

static int list(const struct arguments *arguments)
{
	return client_show(arguments,
			   client_request("snapshot-list", arguments, "drive", "name", NULL),
			   print_names);
}

#define ON_ONE_SNAPSHOT                                                                        \
	.operands = "DRIVE [NAME]", .details = "Without NAME it is the snapshot `default`.\n", \
	.min_operands = 1, .max_operands = 2, .shared_options = client_options

static const struct subcommand save_verb = {
	.name = "save",
	.summary = "keep the drive's state under a name",
	ON_ONE_SNAPSHOT,
	.run = save,
};

static const struct subcommand restore_verb = {
	.name = "restore",
	.summary = "go back to a snapshot; hosts see a power cycle",
	ON_ONE_SNAPSHOT,
	.run = restore,
};

static const struct subcommand delete_verb = {
	.name = "delete",
	.summary = "delete a snapshot",
	ON_ONE_SNAPSHOT,
	.run = discard,
};

static const struct subcommand list_verb = {
	.name = "list",
	.summary = "print the names of the drive's snapshots",
	.operands = "DRIVE [NAME]",
	.details = "With NAME it prints only that one, and fails if there is none.\n",
	.min_operands = 1,
	.max_operands = 2,
	.options = client_json_options,
	.shared_options = client_options,
	.run = list,
};

const struct subcommand snapshot_subcommand = {
	.name = "snapshot",
	.summary = "save and restore a drive's whole state",
	.verbs = (const struct subcommand *const[]){ &save_verb, &restore_verb, &list_verb,
						     &delete_verb, NULL },
};
