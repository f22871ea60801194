/* The client's end of the control socket. docs/control.md has the requests and their replies. */
#pragma once

#include "target/cli/arguments.h"

#include <jansson.h>

/* --state alone: the `shared_options` of a subcommand that talks to the daemon. */
extern const struct cli_option client_options[];

/*
 * Sends one request, whose reference it takes, to the daemon that holds the state directory, and
 * returns the reply. NULL: there is no daemon, or it refused. A NULL request, as from a json_pack()
 * that failed, is an error too.
 */
json_t *client_call_at(const char *state_directory, json_t *request, struct error *error);

/* The same, with the directory that --state or the environment names. */
json_t *client_call(const struct arguments *arguments, json_t *request, struct error *error);

/* For a request whose reply says nothing more than that it was done. Returns the exit status. */
int client_order(const struct arguments *arguments, json_t *request);

/* Whether a daemon answers there. */
bool client_finds_daemon(const char *state_directory);
