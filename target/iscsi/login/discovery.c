#include "target/iscsi/login/discovery.h"

#include "target/iscsi/send.h"
#include "target/iscsi/session.h"

#include <stdio.h>
#include <string.h>

static void send_targets(struct session *session, const char *which, struct text_writer *answer)
{
	const char *name = session->target->options.target_name;
	char address[ADDRESS_TEXT_BYTES + sizeof(",65535")];
	bool all = strcmp(which, "All") == 0;

	if (all && !session->discovery) {
		report_mistake(session, "asked for SendTargets=All outside a discovery session");
		text_add(answer, "SendTargets", "Reject");
	} else if (all || !*which || strcasecmp(which, name) == 0) {
		snprintf(address, sizeof(address), "%s,%d", session->carrier->local,
			 PORTAL_GROUP_TAG);
		text_add(answer, "TargetName", name);
		text_add(answer, "TargetAddress", address);
	}
}

static void forget_exchange(struct exchange *exchange)
{
	buffer_release(&exchange->request);
	buffer_release(&exchange->reply);
	exchange->transfer_tag = TAG_NONE;
}

static bool gather_request(struct session *session, const struct pdu *pdu)
{
	struct exchange *exchange = &session->exchange;
	uint32_t transfer_tag = pdu_u32(pdu, AT_TRANSFER_TAG);

	if (transfer_tag == TAG_NONE) {
		forget_exchange(exchange);
		exchange->task_tag = pdu_u32(pdu, AT_TASK_TAG);
	}
	if (transfer_tag != exchange->transfer_tag ||
	    pdu_u32(pdu, AT_TASK_TAG) != exchange->task_tag)
		send_reject(session, pdu, REJECT_INVALID_FIELD,
			    "sent a Text PDU whose tags continue no exchange");
	else if (pdu_has_flag(pdu, FLAG_CONTINUE) && pdu_has_flag(pdu, FLAG_FINAL))
		send_reject(session, pdu, REJECT_INVALID_FIELD,
			    "set both the F and C bits of a Text PDU");
	else if (pdu->data.len && buffer_len(&exchange->reply))
		send_reject(session, pdu, REJECT_PROTOCOL_ERROR,
			    "sent more text before it had fetched the whole answer");
	else if (buffer_len(&exchange->request) + pdu->data.len > TEXT_MAX_BYTES)
		send_reject(session, pdu, REJECT_OUT_OF_RESOURCES,
			    "sent a text request of more than %d bytes", TEXT_MAX_BYTES);
	else if (!buffer_append(&exchange->request, pdu->data))
		session_out_of_memory(session);
	else
		return true;
	return false;
}

static bool answer_request(struct session *session, const struct pdu *pdu)
{
	struct text_writer answer = { .buffer = &session->exchange.reply };
	struct span text = buffer_content(&session->exchange.request);
	const char *flaw = text_flaw(text);
	struct text_pair pair;

	if (flaw) {
		send_reject(session, pdu, REJECT_PROTOCOL_ERROR, "sent text in which %s", flaw);
		return false;
	}
	while (text_next(&text, &pair))
		if (strcmp(pair.key, "SendTargets") == 0)
			send_targets(session, pair.value, &answer);
		else
			keys_renegotiate(session, &pair, &answer);
	buffer_release(&session->exchange.request);
	if (answer.failed)
		session_out_of_memory(session);
	return !answer.failed;
}

/* Sends as much of the answer as one PDU takes, with a transfer tag unless that ends it. */
static void send_part(struct session *session, const struct pdu *pdu)
{
	struct exchange *exchange = &session->exchange;
	struct span part =
		span_slice(buffer_content(&exchange->reply), 0, session->keys[KEY_MAX_SEGMENT]);
	bool has_more = part.len < buffer_len(&exchange->reply);
	uint8_t header[HEADER_BYTES];

	send_prepare(header, PDU_TEXT_RESPONSE, exchange->task_tag);
	exchange->transfer_tag = TAG_NONE;
	if (has_more || !pdu_has_flag(pdu, FLAG_FINAL)) {
		header[AT_FLAGS] = has_more ? FLAG_CONTINUE : 0;
		exchange->transfer_tag = session_new_transfer_tag(session);
	}
	put_be32(header + AT_TRANSFER_TAG, exchange->transfer_tag);
	send_status(session, header, part);
	buffer_consume(&exchange->reply, part.len);
}

void discovery_receive(struct session *session, const struct pdu *pdu)
{
	if (gather_request(session, pdu) &&
	    (pdu_has_flag(pdu, FLAG_CONTINUE) || answer_request(session, pdu)))
		send_part(session, pdu);
	else
		forget_exchange(&session->exchange);
}
