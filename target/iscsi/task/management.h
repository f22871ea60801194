/* Task management: aborts and resets. */
#pragma once

#include "target/iscsi/pdu.h"

struct session;

void management_receive(struct session *session, const struct pdu *pdu);
