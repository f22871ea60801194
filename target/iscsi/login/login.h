/* The login phase: its stages, who logs in to what, and the session that results. */
#pragma once

#include "target/iscsi/login/chap.h"
#include "target/iscsi/login/keys.h"
#include "target/iscsi/pdu.h"

enum login_stage {
	STAGE_SECURITY = 0,
	STAGE_OPERATIONAL = 1,
	STAGE_FULL_FEATURE = 3,
};

struct login {
	uint32_t requests;
	enum login_stage stage;
	bool identified;
	bool declared_limit; /* the target has given its MaxRecvDataSegmentLength */
	bool offered[KEY_COUNT];
	struct chap chap;
};

void login_receive(struct session *session, const struct pdu *pdu);

/* Each ends the session, and needs only the PDU's header. */
void login_refuse_oversized(struct session *session, const struct pdu *pdu);
void login_refuse_other(struct session *session, const struct pdu *pdu);
