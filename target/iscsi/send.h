/* Queues PDUs for the initiator. A failure here ends the session, so callers need not check. */
#pragma once

#include "media/base/error.h"
#include "target/iscsi/pdu.h"

struct session;

enum {
	/* A segment this long goes to the carrier from where it lies, and is not queued first. */
	SEND_DIRECT_BYTES = 32 << 10
};

/* Starts a header: final, with a task tag, and all else zero. */
void send_prepare(uint8_t header[static HEADER_BYTES], enum pdu_opcode opcode, uint32_t task_tag);

/*
 * Where the next PDU's data will lie in the queue, if it is at most `len` bytes and below
 * SEND_DIRECT_BYTES. Data that is built there is not copied. NULL: out of memory.
 */
uint8_t *send_data_room(struct session *session, size_t len);

/* Each fills in the length, the sequence numbers and the digests. The second uses up a StatSN. */
void send_pdu(struct session *session, uint8_t header[static HEADER_BYTES], struct span data);
void send_status(struct session *session, uint8_t header[static HEADER_BYTES], struct span data);

/* Reports the initiator's mistake, and answers the PDU with a Reject. */
void send_reject(struct session *session, const struct pdu *pdu, enum reject_reason reason,
		 const char *format, ...) PRINTF_LIKE(4);

/* Writes as much of the queue as the carrier takes. */
void send_flush(struct session *session);
