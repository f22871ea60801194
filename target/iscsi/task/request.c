#include "target/iscsi/task/request.h"

#include "target/iscsi/send.h"
#include "target/iscsi/session.h"
#include "target/iscsi/task/data_out.h"

enum {
	AHS_PREFIX_BYTES = 3 /* its length and type */
};

/* No drive takes a longer CDB or moves data both ways, so only the framing matters. */
static bool segments_fit(struct span additional)
{
	size_t at = 0;

	while (at < additional.len)
		at += padded(AHS_PREFIX_BYTES + (size_t)span_u16(additional, at));
	return at == additional.len;
}

static void check_fields(struct task *task)
{
	if (task->attribute > ATTRIBUTE_HEAD_OF_QUEUE)
		task_refuse(task, SENSE_INVALID_MESSAGE,
			    "gave task attribute %u, though no drive supports ACA",
			    task->attribute);
	else if (task->reads && task->writes)
		task_refuse(task, SENSE_INVALID_FIELD_IN_INFORMATION_UNIT,
			    "set both the R and W bits, though no command is bidirectional");
	else if (task->writes && task->expected_bytes > TRANSFER_MAX_BYTES)
		task_refuse(task, SENSE_INVALID_FIELD_IN_CDB,
			    "wants to send %u bytes with one command; the most is %d",
			    task->expected_bytes, TRANSFER_MAX_BYTES);
}

void request_receive(struct session *session, const struct pdu *pdu)
{
	if (!segments_fit(pdu->additional)) {
		send_reject(session, pdu, REJECT_INVALID_FIELD,
			    "sent an additional header segment that runs past TotalAHSLength");
		return;
	}
	if (pdu_is_immediate(pdu) && session->tasks.immediate_count == IMMEDIATE_COMMANDS_MAX) {
		send_reject(session, pdu, REJECT_TOO_MANY_IMMEDIATE,
			    "sent more than %d immediate commands at once", IMMEDIATE_COMMANDS_MAX);
		return;
	}

	struct task *overlapped = tasks_find(&session->tasks, pdu_u32(pdu, AT_TASK_TAG));

	if (overlapped)
		task_abort(overlapped);

	struct task *task = task_create(session, pdu);

	if (!task) {
		session_out_of_memory(session);
		return;
	}
	if (overlapped)
		task_refuse(task, SENSE_OVERLAPPED_COMMANDS,
			    "reused task tag %08Xh while it was in use; both commands are aborted",
			    task->tag);
	check_fields(task);
	data_out_begin(task, pdu);
}
