/* The life of one bridge connection: receive a request, wait for its command, send the reply. */
#include "target/daemon/bridge_internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

void call_close(struct call *call)
{
	struct bridge *bridge = call->bridge;

	TAILQ_REMOVE(&bridge->calls, call, link);
	bridge->call_count--;
	if (call->command_is_pending)
		shelf_abort(bridge->shelf, &call->command);
	blocks_release(call);
	if (call->run && call->run->call == call)
		run_detach(call->run);
	ev_io_stop(bridge->loop, &call->watcher);
	close(call->watcher.fd);
	free(call->out_data);
	free(call->buffer);
	free(call);
}

/* What is left to move of a record and the data behind it. Returns the number of parts. */
static size_t remaining_parts(struct iovec parts[static 2], size_t moved_bytes, struct iovec record,
			      struct iovec data)
{
	const struct iovec whole[] = { record, data };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_LEN(whole); i++) {
		size_t skip = MIN(moved_bytes, whole[i].iov_len);

		moved_bytes -= skip;
		if (skip < whole[i].iov_len)
			parts[count++] = (struct iovec){ (uint8_t *)whole[i].iov_base + skip,
							 whole[i].iov_len - skip };
	}
	return count;
}

static ssize_t send_parts(const struct call *call, struct iovec *parts, size_t count)
{
	_Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(int))] = { 0 };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = count };

	if (call->passed_fd >= 0 && call->moved_bytes == 0) {
		message.msg_control = control;
		message.msg_controllen = sizeof(control);

		struct cmsghdr *header = CMSG_FIRSTHDR(&message);
		header->cmsg_level = SOL_SOCKET;
		header->cmsg_type = SCM_RIGHTS;
		header->cmsg_len = CMSG_LEN(sizeof(int));
		memcpy(CMSG_DATA(header), &call->passed_fd, sizeof(int));
	}
	return sendmsg(call->watcher.fd, &message, MSG_NOSIGNAL);
}

static void send_reply(struct call *call)
{
	const struct iovec record = { &call->reply, sizeof(call->reply) };
	const struct iovec data = { call->in_data, call->reply.in_bytes };
	struct iovec parts[2];
	size_t count;

	while ((count = remaining_parts(parts, call->moved_bytes, record, data)) > 0) {
		ssize_t sent = send_parts(call, parts, count);

		if (sent < 0 && errno == EAGAIN) {
			ev_io_stop(call->bridge->loop, &call->watcher);
			ev_io_set(&call->watcher, call->watcher.fd, EV_WRITE);
			ev_io_start(call->bridge->loop, &call->watcher);
			return;
		}
		if (sent < 0)
			break;
		call->moved_bytes += (size_t)sent;
	}
	call_close(call);
}

void call_finish(struct call *call, int error)
{
	blocks_release(call);
	call->reply.error = error;
	call->phase = CALL_SENDING;
	call->moved_bytes = 0;
	send_reply(call);
}

/* Checks a request that has just arrived, and makes room for its data. Returns an errno value. */
static int admit_request(struct call *call)
{
	const struct bridge_request *request = &call->request;

	if (request->magic != BRIDGE_MAGIC || request->verb >= BRIDGE_VERB_COUNT)
		return EPROTO;
	if (request->out_bytes > BRIDGE_DATA_MAX_BYTES || request->in_bytes > BRIDGE_DATA_MAX_BYTES)
		return EINVAL;
	if (request->out_bytes > 0 && !(call->out_data = malloc(request->out_bytes)))
		return ENOMEM;
	return 0;
}

static void receive_request(struct call *call)
{
	const struct iovec record = { &call->request, sizeof(call->request) };

	for (;;) {
		struct iovec data = { call->out_data,
				      call->out_data ? call->request.out_bytes : 0 };
		struct iovec parts[2];
		size_t count = remaining_parts(parts, call->moved_bytes, record, data);

		if (count == 0)
			break;
		ssize_t got = readv(call->watcher.fd, parts, (int)count);
		if (got <= 0) {
			if (got == 0 || errno != EAGAIN)
				call_close(call);
			return;
		}
		call->moved_bytes += (size_t)got;

		int error = call->moved_bytes == record.iov_len ? admit_request(call) : 0;
		if (error) {
			call_finish(call, error);
			return;
		}
	}
	call->phase = CALL_WORKING;
	call_dispatch(call);
}

static void on_event(struct ev_loop *loop, ev_io *watcher, int events)
{
	struct call *call = CONTAINER_OF(watcher, struct call, watcher);

	(void)loop;
	switch (call->phase) {
	case CALL_RECEIVING:
		receive_request(call);
		break;
	case CALL_WORKING:
		/* A client has nothing more to say, so being readable means that it gave up. */
		if (events & EV_CUSTOM)
			call->resume(call);
		else
			call_close(call);
		break;
	case CALL_SENDING:
		send_reply(call);
		break;
	}
}

void call_open(struct bridge *bridge, int fd)
{
	struct call *call = calloc(1, sizeof(*call));

	if (!call) {
		close(fd);
		return;
	}
	call->bridge = bridge;
	call->passed_fd = -1;
	call->opened_at = ev_now(bridge->loop);
	TAILQ_INSERT_TAIL(&bridge->calls, call, link);
	bridge->call_count++;
	ev_io_init(&call->watcher, on_event, fd, EV_READ);
	ev_io_start(bridge->loop, &call->watcher);
	receive_request(call);
}

void call_resume_later(struct call *call, void (*resume)(struct call *call))
{
	call->resume = resume;
	ev_feed_event(call->bridge->loop, &call->watcher, EV_CUSTOM);
}

static void on_command_done(struct command *command)
{
	struct call *call = CONTAINER_OF(command, struct call, command);

	call->command_is_pending = false;
	call_resume_later(call, call->resume);
}

void call_submit(struct call *call, void (*resume)(struct call *call))
{
	call->command.lun = call->request.lun;
	call->command.nexus = call->run->nexus;
	call->command.done = on_command_done;
	call->resume = resume;
	call->command_is_pending =
		shelf_submit(call->bridge->shelf, &call->command) == OUTCOME_PENDING;
	if (!call->command_is_pending)
		resume(call);
}
