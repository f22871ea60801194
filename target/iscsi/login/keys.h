/* The operational keys: what the target accepts for each, and how it answers an offer. */
#pragma once

#include "media/base/error.h"
#include "target/iscsi/login/text.h"

struct session;

/* A value is a number; 1 stands for Yes and for CRC32C. */
enum key_id {
	KEY_HEADER_DIGEST,
	KEY_DATA_DIGEST,
	KEY_INITIAL_R2T,
	KEY_IMMEDIATE_DATA,
	KEY_MAX_SEGMENT, /* the initiator's */
	KEY_MAX_BURST,
	KEY_FIRST_BURST,
	KEY_MAX_OUTSTANDING_R2T,
	KEY_MAX_CONNECTIONS,
	KEY_ERROR_RECOVERY_LEVEL,
	KEY_TIME_TO_WAIT,
	KEY_TIME_TO_RETAIN,
	KEY_PDU_IN_ORDER,
	KEY_SEQUENCE_IN_ORDER,
	KEY_PROTOCOL_LEVEL,
	KEY_COUNT,
};

enum {
	KEY_VALUE_BYTES = 12
};

void keys_set_defaults(uint32_t keys[static KEY_COUNT]);

const char *key_name(enum key_id id);
void key_format(enum key_id id, uint32_t value, char text[static KEY_VALUE_BYTES]);

/*
 * Settles and answers the keys of one login request, but for those that name or authenticate the
 * initiator. False if the login cannot go on.
 */
bool keys_negotiate(struct session *session, struct span request, struct text_writer *answer,
		    struct error *error);

/* After login, only MaxRecvDataSegmentLength may change. */
void keys_renegotiate(struct session *session, const struct text_pair *pair,
		      struct text_writer *answer);
