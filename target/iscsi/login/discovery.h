/* Text requests, whose main use is SendTargets. */
#pragma once

#include "target/iscsi/pdu.h"

struct session;

void discovery_receive(struct session *session, const struct pdu *pdu);
