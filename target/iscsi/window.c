#include "target/iscsi/window.h"

#include "target/iscsi/dispatch.h"
#include "target/iscsi/session.h"

#include <stdlib.h>
#include <string.h>

/* A request, or the unsolicited data of one, that waits for a gap in the numbers to be filled. */
struct early_pdu {
	TAILQ_ENTRY(early_pdu) link;
	uint32_t cmd_sn;
	bool is_data;
	bool cancelled;
	struct pdu pdu;
	uint8_t bytes[];
};

void window_open(struct window *window)
{
	TAILQ_INIT(&window->early);
}

void window_close(struct window *window)
{
	struct early_pdu *next;

	for (struct early_pdu *early = TAILQ_FIRST(&window->early); early; early = next) {
		next = TAILQ_NEXT(early, link);
		free(early);
	}
	TAILQ_INIT(&window->early);
}

static uint32_t free_slots(const struct session *session)
{
	return WINDOW_COMMANDS - session->tasks.numbered_count;
}

uint32_t window_max_sn(const struct session *session)
{
	return session->window.expected_sn + free_slots(session) - 1;
}

bool window_contains(const struct session *session, uint32_t cmd_sn)
{
	return cmd_sn - session->window.expected_sn < free_slots(session);
}

static struct span copy_to(uint8_t *room, struct span span)
{
	if (span.len)
		memcpy(room, span.bytes, span.len);
	return (struct span){ room, span.len };
}

/* NULL if the session has had to end. */
static struct early_pdu *keep(struct session *session, const struct pdu *pdu, uint32_t cmd_sn)
{
	struct window *window = &session->window;

	if (window->early_count == EARLY_PDUS_MAX ||
	    window->early_bytes + pdu->data.len > SESSION_ASSURED_BYTES) {
		session_expel(session, "went on sending, and never sent CmdSN %u",
			      window->expected_sn);
		return NULL;
	}

	size_t data_at = HEADER_BYTES + pdu->additional.len;
	struct early_pdu *early = malloc(sizeof(*early) + data_at + pdu->data.len);

	if (!early) {
		session_out_of_memory(session);
		return NULL;
	}
	*early = (struct early_pdu){ .cmd_sn = cmd_sn, .is_data = pdu_opcode(pdu) == PDU_DATA_OUT };
	early->pdu = (struct pdu){
		.header = memcpy(early->bytes, pdu->header, HEADER_BYTES),
		.additional = copy_to(early->bytes + HEADER_BYTES, pdu->additional),
		.data = copy_to(early->bytes + data_at, pdu->data),
		.damaged = pdu->damaged,
		.counted = !early->is_data,
	};
	TAILQ_INSERT_TAIL(&window->early, early, link);
	window->early_count++;
	window->early_bytes += pdu->data.len;
	return early;
}

static struct early_pdu *find_request(const struct window *window, uint32_t cmd_sn)
{
	struct early_pdu *early;

	TAILQ_FOREACH(early, &window->early, link)
		if (early->cmd_sn == cmd_sn && !early->is_data)
			break;
	return early;
}

/* Data waits with its command. */
static bool admit_data(struct session *session, const struct pdu *pdu)
{
	const struct early_pdu *early;

	TAILQ_FOREACH(early, &session->window.early, link)
		if (pdu_opcode(&early->pdu) == PDU_COMMAND && !early->cancelled &&
		    pdu_u32(&early->pdu, AT_TASK_TAG) == pdu_u32(pdu, AT_TASK_TAG)) {
			keep(session, pdu, early->cmd_sn);
			return false;
		}
	return true;
}

bool window_admit(struct session *session, struct pdu *pdu)
{
	struct window *window = &session->window;
	uint32_t cmd_sn = pdu_u32(pdu, AT_CMD_SN);

	if (pdu_opcode(pdu) == PDU_DATA_OUT)
		return admit_data(session, pdu);
	if (pdu_is_immediate(pdu))
		return true;

	if (!window_contains(session, cmd_sn)) {
		report_mistake(session, "sent CmdSN %u, outside the window %u to %u; it is ignored",
			       cmd_sn, window->expected_sn, window_max_sn(session));
		return false;
	}
	if (cmd_sn == window->expected_sn) {
		window->expected_sn++;
		pdu->counted = true;
		return true;
	}
	if (find_request(window, cmd_sn)) {
		report_mistake(session, "sent CmdSN %u twice; the second is ignored", cmd_sn);
		return false;
	}
	report_mistake(session, "sent CmdSN %u before CmdSN %u, for which it now waits", cmd_sn,
		       window->expected_sn);
	keep(session, pdu, cmd_sn);
	return false;
}

bool window_step(struct session *session)
{
	struct window *window = &session->window;
	struct early_pdu *early;

	TAILQ_FOREACH(early, &window->early, link)
		if (early->is_data ? serial_before(early->cmd_sn, window->expected_sn)
				   : early->cmd_sn == window->expected_sn)
			break;
	if (!early)
		return false;

	TAILQ_REMOVE(&window->early, early, link);
	window->early_count--;
	window->early_bytes -= early->pdu.data.len;
	if (!early->is_data)
		window->expected_sn++;
	if (!early->cancelled)
		dispatch_due(session, &early->pdu);
	free(early);
	return true;
}

static void cancel(struct session *session, struct early_pdu *early)
{
	early->cancelled = true;
	if (pdu_opcode(&early->pdu) == PDU_COMMAND)
		tasks_expect_stray_data(&session->tasks, pdu_u32(&early->pdu, AT_TASK_TAG));
}

void window_cancel(struct session *session, uint32_t cmd_sn)
{
	static const uint8_t placeholder[HEADER_BYTES];
	struct early_pdu *early = find_request(&session->window, cmd_sn);

	if (!early)
		early = keep(session, &(struct pdu){ .header = placeholder }, cmd_sn);
	if (early)
		cancel(session, early);
}

void window_cancel_before(struct session *session, uint32_t cmd_sn, uint32_t lun)
{
	struct early_pdu *early;

	TAILQ_FOREACH(early, &session->window.early, link)
		if (pdu_opcode(&early->pdu) == PDU_COMMAND &&
		    serial_before(early->cmd_sn, cmd_sn) && lun_is_among(lun_of(&early->pdu), lun))
			cancel(session, early);
}
