#include "target/iscsi/dispatch.h"

#include "target/iscsi/login/discovery.h"
#include "target/iscsi/report.h"
#include "target/iscsi/send.h"
#include "target/iscsi/session.h"
#include "target/iscsi/task/data_out.h"
#include "target/iscsi/task/management.h"
#include "target/iscsi/task/request.h"

#include <string.h>

enum logout_reason {
	LOGOUT_CLOSE_SESSION,
	LOGOUT_CLOSE_CONNECTION,
	LOGOUT_FOR_RECOVERY,
};

enum logout_response {
	LOGOUT_DONE,
	LOGOUT_NO_SUCH_CID,
	LOGOUT_NO_RECOVERY,
};

static void nop_receive(struct session *session, const struct pdu *pdu)
{
	uint32_t tag = pdu_u32(pdu, AT_TASK_TAG);
	uint8_t header[HEADER_BYTES];

	if (pdu_u32(pdu, AT_TRANSFER_TAG) != TAG_NONE)
		report_mistake(session,
			       "gave a NOP-Out a transfer tag, though it was sent no ping");
	if (tag == TAG_NONE)
		return;
	send_prepare(header, PDU_NOP_IN, tag);
	memcpy(header + AT_LUN, pdu->header + AT_LUN, LUN_BYTES);
	put_be32(header + AT_TRANSFER_TAG, TAG_NONE);
	send_status(session, header, span_slice(pdu->data, 0, session->keys[KEY_MAX_SEGMENT]));
}

static void logout_receive(struct session *session, const struct pdu *pdu)
{
	unsigned reason = pdu->header[AT_FLAGS] & FLAG_FUNCTION_MASK;
	uint16_t cid = get_be16(pdu->header + AT_CID);
	uint8_t header[HEADER_BYTES];

	if (reason > LOGOUT_FOR_RECOVERY) {
		send_reject(session, pdu, REJECT_INVALID_FIELD, "gave logout reason %u, not 0 to 2",
			    reason);
		return;
	}
	send_prepare(header, PDU_LOGOUT_RESPONSE, pdu_u32(pdu, AT_TASK_TAG));
	if (reason == LOGOUT_FOR_RECOVERY) {
		report_mistake(session, "asked for connection recovery at ErrorRecoveryLevel 0");
		header[AT_RESPONSE] = LOGOUT_NO_RECOVERY;
	} else if (reason == LOGOUT_CLOSE_CONNECTION && cid != session->cid) {
		report_mistake(session, "logged out of CID %u; its CID is %u", cid, session->cid);
		header[AT_RESPONSE] = LOGOUT_NO_SUCH_CID;
	}
	send_status(session, header, (struct span){ 0 });
	if (header[AT_RESPONSE] == LOGOUT_DONE) {
		report(session, PORTAL_LOGOUT, NO_LUN, "session closed");
		session_end(session);
	}
}

static const struct kind {
	const char *name;
	void (*handle)(struct session *session, const struct pdu *pdu);
	bool in_discovery;
} kinds[PDU_OPCODE_MASK + 1] = {
	[PDU_NOP_OUT] = { "NOP-Out", nop_receive, .in_discovery = true },
	[PDU_COMMAND] = { "SCSI Command", request_receive, .in_discovery = false },
	[PDU_MANAGEMENT] = { "Task Management", management_receive, .in_discovery = false },
	[PDU_TEXT] = { "Text", discovery_receive, .in_discovery = true },
	[PDU_DATA_OUT] = { "Data-Out", data_out_receive, .in_discovery = false },
	[PDU_LOGOUT] = { "Logout", logout_receive, .in_discovery = true },
};

void dispatch_due(struct session *session, const struct pdu *pdu)
{
	enum pdu_opcode opcode = pdu_opcode(pdu);
	const struct kind *kind = &kinds[opcode];

	if (session->discovery && !kind->in_discovery)
		send_reject(session, pdu, REJECT_PROTOCOL_ERROR,
			    "sent a %s PDU in a discovery session", kind->name);
	else if (pdu->additional.len && opcode != PDU_COMMAND)
		send_reject(session, pdu, REJECT_INVALID_FIELD,
			    "put an additional header segment in a %s PDU", kind->name);
	else if (pdu_u32(pdu, AT_TASK_TAG) == TAG_NONE && opcode != PDU_NOP_OUT)
		send_reject(session, pdu, REJECT_INVALID_FIELD,
			    "gave a %s PDU the reserved task tag FFFFFFFFh", kind->name);
	else
		kind->handle(session, pdu);
}

/*
 * Nothing is ever sent again, so a wrong ExpStatSN does no harm, and is named once. One too many is
 * let pass: an initiator may acknowledge the StatSN that an R2T shows.
 */
static void check_acknowledgement(struct session *session, const struct pdu *pdu)
{
	uint32_t expected_sn = pdu_u32(pdu, AT_EXP_STAT_SN);

	if (!serial_before(session->stat_sn + 1, expected_sn) || session->misreported_stat_sn)
		return;
	session->misreported_stat_sn = true;
	report_mistake(session, "sent ExpStatSN %u, though the next StatSN is only %u", expected_sn,
		       session->stat_sn);
}

void dispatch_received(struct session *session, struct pdu *pdu)
{
	enum pdu_opcode opcode = pdu_opcode(pdu);

	if (opcode == PDU_LOGIN) {
		send_reject(session, pdu, REJECT_PROTOCOL_ERROR,
			    "sent a Login PDU after login had ended");
		return;
	}
	if (!kinds[opcode].handle) {
		send_reject(session, pdu, REJECT_NOT_SUPPORTED,
			    "sent opcode %02Xh, which is no request at ErrorRecoveryLevel 0",
			    opcode);
		return;
	}
	if (pdu->damaged) {
		send_reject(session, pdu, REJECT_DATA_DIGEST,
			    "sent a wrong data digest in a %s PDU", kinds[opcode].name);
		if (opcode != PDU_DATA_OUT) /* which goes on, to fail its write */
			return;
	}
	check_acknowledgement(session, pdu);
	if (window_admit(session, pdu))
		dispatch_due(session, pdu);
}
