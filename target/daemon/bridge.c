/* The bridge's socket: accepts calls, and keeps their number within bounds. */
#include "target/daemon/bridge_internal.h"
#include "target/daemon/unix_socket.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
	CALLS_BEFORE_EVICTION = 512
};

static const ev_tstamp accept_pause_s = 0.05;
static const ev_tstamp stalled_after_s = 1;

/* Clients that connect and then stall make room for those that do not. */
static bool evict_stalled_call(struct bridge *bridge)
{
	struct call *call;

	TAILQ_FOREACH(call, &bridge->calls, link) {
		if (call->phase != CALL_WORKING &&
		    ev_now(bridge->loop) - call->opened_at > stalled_after_s) {
			call_close(call);
			return true;
		}
	}
	return false;
}

static void on_pause_over(struct ev_loop *loop, ev_timer *timer, int events)
{
	(void)events;
	ev_io_start(loop, &CONTAINER_OF(timer, struct bridge, listener_pause)->listener);
}

static void on_connection(struct ev_loop *loop, ev_io *listener, int events)
{
	struct bridge *bridge = CONTAINER_OF(listener, struct bridge, listener);
	int fd = accept4(listener->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	(void)events;
	if (fd >= 0) {
		while (bridge->call_count >= CALLS_BEFORE_EVICTION && evict_stalled_call(bridge))
			continue;
		call_open(bridge, fd);
	} else if (errno != EAGAIN && errno != ECONNABORTED && !evict_stalled_call(bridge)) {
		/* Out of descriptors or memory: the listener would stay readable, and spin. */
		ev_io_stop(loop, listener);
		ev_timer_set(&bridge->listener_pause, accept_pause_s, 0);
		ev_timer_start(loop, &bridge->listener_pause);
	}
}

struct bridge *bridge_open(struct ev_loop *loop, struct shelf *shelf, const char *state_directory,
			   struct bridge_host host, struct error *error)
{
	struct bridge *bridge = malloc(sizeof(*bridge));

	if (!bridge) {
		error_no_memory(error);
		return NULL;
	}
	int fd = unix_socket_listen(state_directory, BRIDGE_SOCKET, error);
	if (fd < 0) {
		free(bridge);
		return NULL;
	}
	*bridge = (struct bridge){
		.loop = loop,
		.shelf = shelf,
		.state_directory = state_directory,
		.host = host,
		.listing_fd = -1,
	};
	TAILQ_INIT(&bridge->calls);
	LIST_INIT(&bridge->runs);
	ev_init(&bridge->listener_pause, on_pause_over);
	ev_io_init(&bridge->listener, on_connection, fd, EV_READ);
	ev_io_start(loop, &bridge->listener);
	return bridge;
}

void bridge_close(struct bridge *bridge)
{
	char path[PATH_MAX];

	if (!bridge)
		return;
	while (!TAILQ_EMPTY(&bridge->calls))
		call_close(TAILQ_FIRST(&bridge->calls));
	ev_timer_stop(bridge->loop, &bridge->listener_pause);
	ev_io_stop(bridge->loop, &bridge->listener);
	close(bridge->listener.fd);
	if (snprintf(path, sizeof(path), "%s/" BRIDGE_SOCKET, bridge->state_directory) < PATH_MAX)
		unlink(path);
	nodes_remove(bridge);
	free(bridge);
}
