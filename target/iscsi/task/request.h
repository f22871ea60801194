/* The SCSI Command PDU: checks it, and makes a task of it. */
#pragma once

#include "target/iscsi/pdu.h"

struct session;

void request_receive(struct session *session, const struct pdu *pdu);
