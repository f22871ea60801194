/* What the files of the bridge's daemon end share. */
#pragma once

#include "target/bridge/protocol.h"
#include "target/daemon/bridge.h"

#include <ev.h>

enum call_phase {
	CALL_RECEIVING,
	CALL_WORKING, /* for a run: until it ends */
	CALL_SENDING,
};

enum block_step {
	STEP_NONE,
	STEP_READ_HEAD,
	STEP_READ_TAIL,
	STEP_MAIN,
};

/* A plain read or write, widened to the units in which the medium is read or written. */
struct block_transfer {
	bool has_turn; /* a write */
	enum block_step step;
	unsigned attentions; /* absorbed so far */
	uint32_t block_bytes;
	size_t unit_bytes;
	uint64_t start_bytes; /* of the widened range, which is the call's buffer */
	size_t wide_bytes;
	size_t lead_bytes; /* from there to what was asked for */
	size_t len_bytes;
};

/* One `spindle run`: one initiator. */
struct run {
	uint64_t token;
	struct nexus *nexus;
	struct rule_set reported;
	struct call *call; /* the connection that keeps it */
	LIST_ENTRY(run) link;
};

/* One connection, and the request that it carries. */
struct call {
	struct bridge *bridge;
	struct run *run;
	ev_io watcher;
	ev_tstamp opened_at;
	enum call_phase phase;
	size_t moved_bytes; /* of the request or the reply, with its data */

	struct bridge_request request;
	uint8_t *out_data;
	struct bridge_reply reply;
	uint8_t *buffer;
	uint8_t *in_data; /* within the buffer */
	int passed_fd;	  /* goes with the reply, or -1 */

	struct command command;
	bool command_is_pending;
	void (*resume)(struct call *call);
	struct block_transfer transfer;

	TAILQ_ENTRY(call) link;
};

struct stand_in {
	int fd;
	uint64_t inode; /* 0 until the drive is first opened */
};

struct bridge {
	struct ev_loop *loop;
	struct shelf *shelf;
	const char *state_directory;
	struct bridge_host host;
	ev_io listener;
	ev_timer listener_pause;
	TAILQ_HEAD(, call) calls; /* oldest first */
	size_t call_count;
	LIST_HEAD(, run) runs;
	struct stand_in stand_ins[SHELF_MAX_UNITS];
	int listing_fd; /* -1 until it is first opened */
};

/* bridge_call.c */

/* Takes the descriptor. */
void call_open(struct bridge *bridge, int fd);
void call_close(struct call *call);

/* Sends call->reply and then closes the call, perhaps at once. */
void call_finish(struct call *call, int error);

/* Submits call->command. `resume` follows when it has ended, perhaps at once. */
void call_submit(struct call *call, void (*resume)(struct call *call));

/* Has the loop call `resume`, outside whatever is running now. */
void call_resume_later(struct call *call, void (*resume)(struct call *call));

/* bridge_verbs.c */

void call_dispatch(struct call *call);

/* bridge_runs.c */

void run_attach(struct call *call);
void run_detach(struct run *run);
struct run *run_find(const struct bridge *bridge, uint64_t token);

/* bridge_blocks.c */

void blocks_read(struct call *call);
void blocks_write(struct call *call);
void blocks_flush(struct call *call);

/* The call is done with the drive: a write that waited for it may begin. */
void blocks_release(struct call *call);

/* bridge_nodes.c; each int is an errno value, or 0. */

int nodes_make_stand_in(struct bridge *bridge, uint32_t lun);
int nodes_make_listing(struct bridge *bridge);
void nodes_remove(struct bridge *bridge);
