/* Hands each PDU of the full feature phase to the part that handles its kind. */
#pragma once

#include "target/iscsi/pdu.h"

struct session;

/* A PDU as it arrives. The command window may drop it, or keep it for later. */
void dispatch_received(struct session *session, struct pdu *pdu);

/* A PDU whose turn has come. */
void dispatch_due(struct session *session, const struct pdu *pdu);
