/* An initiator that we did not write: libiscsi, with one command at a time. */
#pragma once

#include "sense/sense.h"
#include "tests/wire/support/server.h"

#include <iscsi/iscsi.h>

/* How a command ended. */
struct host_answer {
	int status;
	struct sense sense; /* decoded; its code is SENSE_NONE if there was none */
	uint8_t sense_bytes[SENSE_MAX_BYTES]; /* as sent */
	size_t len;			      /* of the data that moved */
};

/* Not yet connected, so that options can be set. */
struct iscsi_context *host_create(const char *name);

/* Logs in without libiscsi's probe of a LUN. False if the login is refused. */
bool host_connect(struct iscsi_context *host);

/* Both, and then it clears one LUN's attentions. */
struct iscsi_context *host_login(const char *name, int lun);

void host_logout(struct iscsi_context *host);

/* host_in(host, 0, hex("12 00 00 00 24 00"), data, 36) */
struct host_answer host_run(struct iscsi_context *host, int lun, struct hex cdb);
struct host_answer host_in(struct iscsi_context *host, int lun, struct hex cdb, void *data,
			   size_t len);
struct host_answer host_out(struct iscsi_context *host, int lun, struct hex cdb, const void *data,
			    size_t len);

#define assert_host_good(answer) assert_host_ends(answer, 0x00, 0x000000)
#define assert_host_sense(answer, code) assert_host_ends(answer, 0x02, code)
#define assert_host_ends(answer, wanted_status, wanted_code)                                    \
	do {                                                                                    \
		struct host_answer got = answer;                                                \
		ck_assert_msg(got.status == (wanted_status) &&                                  \
				      (int)got.sense.code == (wanted_code),                     \
			      "status %02X, sense %06X", (unsigned)got.status, got.sense.code); \
	} while (0)
