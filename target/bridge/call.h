/* One call to the daemon, on a connection of its own. Safe in any thread or signal handler. */
#pragma once

#include "target/bridge/protocol.h"

struct bridge_call {
	struct bridge_request request; /* but for its magic and token */
	const void *out_data;
	void *in_data;
	uint32_t timeout_ms; /* real time; 0: none */
	int *passed_fd;	     /* where to put the descriptor of a verb that gives one */
	struct bridge_reply reply;
};

/*
 * False, with errno set, if the daemon refused. ENXIO: the run has ended. ETIMEDOUT: the command
 * has been aborted. Success leaves errno as it is. As with a real drive, no signal interrupts it.
 */
bool bridge_call(struct bridge_call *call);

int64_t monotonic_ms(void);
