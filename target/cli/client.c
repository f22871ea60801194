#include "target/cli/client.h"

#include "target/daemon/control/socket.h"
#include "target/daemon/state.h"
#include "target/daemon/unix_socket.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

const struct cli_option client_options[] = {
	{ "state", "DIR", "the daemon's state directory (default: $SPINDLE_STATE)", false },
	{ 0 },
};

const struct cli_option client_json_options[] = {
	{ "json", NULL, "print JSON", false },
	{ 0 },
};

static FILE *connect_to_daemon(const char *directory, struct error *error)
{
	int fd = unix_socket_connect(directory, CONTROL_SOCKET_NAME);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, "r");

	if (stream)
		return stream;
	if (errno == ENOENT || errno == ECONNREFUSED)
		(void)error_set(error,
				"no daemon is running in %s; start one with `spindle serve`, or "
				"name its directory with --state",
				directory);
	else
		(void)error_set(error, "cannot reach the daemon in %s: %s", directory,
				strerror(errno));
	if (fd >= 0)
		close(fd);
	return NULL;
}

/* A failure is left for the reply to explain: the daemon refuses an overlong line midway. */
static void send_all(int fd, const char *bytes, size_t len)
{
	while (len > 0) {
		ssize_t sent = send(fd, bytes, len, MSG_NOSIGNAL);

		if (sent < 0 && errno == EINTR)
			continue;
		if (sent < 0)
			return;
		bytes += sent;
		len -= (size_t)sent;
	}
}

static bool send_request(FILE *stream, const json_t *request, struct error *error)
{
	char *line = json_dumps(request, JSON_COMPACT);

	if (!line)
		return error_no_memory(error);
	send_all(fileno(stream), line, strlen(line));
	send_all(fileno(stream), "\n", 1);
	free(line);
	return true;
}

static json_t *receive_reply(FILE *stream, struct error *error)
{
	json_t *reply = json_loadf(stream, JSON_DISABLE_EOF_CHECK, NULL);
	const char *refusal = json_string_value(json_object_get(reply, "error"));

	if (json_is_true(json_object_get(reply, "ok")))
		return reply;
	error_write(error, json_is_true(json_object_get(reply, "wrong_input")), "%s",
		    refusal ? refusal : "the daemon ended before it answered");
	json_decref(reply);
	return NULL;
}

json_t *client_call_at(const char *state_directory, json_t *request, struct error *error)
{
	if (!request) {
		(void)error_wrong_input(error, "an argument is not UTF-8 text");
		return NULL;
	}

	FILE *stream = connect_to_daemon(state_directory, error);
	json_t *reply = NULL;

	if (stream && send_request(stream, request, error))
		reply = receive_reply(stream, error);
	if (stream)
		fclose(stream);
	json_decref(request);
	return reply;
}

json_t *client_call(const struct arguments *arguments, json_t *request, struct error *error)
{
	char *directory = state_locate(arguments_value(arguments, "state"), error);

	if (!directory) {
		json_decref(request);
		return NULL;
	}

	json_t *reply = client_call_at(directory, request, error);

	free(directory);
	return reply;
}

int client_order(const struct arguments *arguments, json_t *request)
{
	struct error error;
	json_t *reply = client_call(arguments, request, &error);

	if (!reply)
		return cli_fail(&error);
	json_decref(reply);
	return EXIT_DONE;
}

int client_print_json(json_t *reply)
{
	json_object_del(reply, "ok");

	char *line = json_line(reply);

	if (!line) {
		cli_note("out of memory");
		return EXIT_FAILED;
	}
	fputs(line, stdout);
	free(line);
	return EXIT_DONE;
}

int client_print(const struct arguments *arguments, json_t *reply,
		 void (*print)(const json_t *reply))
{
	if (arguments_has(arguments, "json"))
		return client_print_json(reply);
	print(reply);
	return EXIT_DONE;
}

int client_show(const struct arguments *arguments, json_t *request,
		void (*print)(const json_t *reply))
{
	struct error error;
	json_t *reply = client_call(arguments, request, &error);
	int status = reply ? client_print(arguments, reply, print) : cli_fail(&error);

	json_decref(reply);
	return status;
}

json_t *client_request(const char *name, const struct arguments *arguments, ...)
{
	json_t *request = json_pack("{s:s}", "request", name);
	const char *field;
	va_list fields;

	va_start(fields, arguments);
	for (size_t i = 0; i < arguments->operand_count && (field = va_arg(fields, const char *));
	     i++)
		request = json_with(request, field, json_string(arguments->operands[i]));
	va_end(fields);
	return request;
}

json_t *client_add_option(json_t *request, const struct arguments *arguments, const char *name)
{
	const char *value = arguments_value(arguments, name);

	return value ? json_with(request, name, json_string(value)) : request;
}

bool client_finds_daemon(const char *state_directory)
{
	int fd = unix_socket_connect(state_directory, CONTROL_SOCKET_NAME);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}
