/* The command window: requests take effect once each, in the order of their CmdSN. */
#pragma once

#include "target/iscsi/pdu.h"

#include <sys/queue.h>

struct session;

struct window {
	uint32_t expected_sn;
	TAILQ_HEAD(, early_pdu) early; /* those that came before their turn */
	size_t early_count;
	size_t early_bytes;
};

void window_open(struct window *window);
void window_close(struct window *window);

uint32_t window_max_sn(const struct session *session);
bool window_contains(const struct session *session, uint32_t cmd_sn);

/* Whether the PDU is due now. If not, it has been dropped or kept. */
bool window_admit(struct session *session, struct pdu *pdu);

/* Dispatches one kept PDU whose turn has come. False if there is none. */
bool window_step(struct session *session);

/* Counts a CmdSN of the window as received, and its command as aborted. */
void window_cancel(struct session *session, uint32_t cmd_sn);

/* Cancels the kept commands below a CmdSN, on one LUN or on EVERY_LUN. */
void window_cancel_before(struct session *session, uint32_t cmd_sn, uint32_t lun);
