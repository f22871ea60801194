/* CHAP and mutual CHAP. The expected hashes come from coreutils. */
#include "tests/wire/support/host.h"
#include "tests/wire/support/raw.h"

#include <stdio.h>
#include <stdlib.h>

#define SECRET "initiator-secret"
#define TARGET_SECRET "the-target-secret"
#define ONE_WAY "[target]\nchap-user = alice\nchap-secret = " SECRET "\n"
#define MUTUAL ONE_WAY "mutual-chap-user = spindle\nmutual-chap-secret = " TARGET_SECRET "\n"

struct challenge {
	struct raw raw;
	unsigned identifier;
	char hex[80]; /* without its "0x" */
};

static void start_with(const char *settings)
{
	server_write_file("spindle.conf", settings);
	server_start(SMALL_DISK " --config spindle.conf");
}

static struct packet ask(struct raw *raw, struct span text)
{
	return raw_ask(raw, raw_login_request(raw, SECURITY_TO_OPERATIONAL, text), LOGIN_RESPONSE);
}

static void assert_denied(struct raw *raw, struct span text, const char *words)
{
	struct packet response = ask(raw, text);

	ck_assert_uint_eq(login_status_of(&response), 0x0201);
	ck_assert_uint_eq(response.data.len, 0);
	assert_closed(raw);
	assert_traced("login-refused", words);
}

static struct challenge get_challenge(struct raw raw, const char *offers, const char *chosen)
{
	struct challenge challenge = { .raw = raw };
	struct packet response = ask(&challenge.raw, pairs(NAMES " AuthMethod=None,CHAP"));

	ck_assert_uint_eq(response.header[1], IN_SECURITY);
	ck_assert_str_eq(value_of(&response, "AuthMethod"), "CHAP");
	response = ask(&challenge.raw, pairs("CHAP_A=%s", offers));
	ck_assert_uint_eq(response.header[1], IN_SECURITY);
	ck_assert_str_eq(value_of(&response, "CHAP_A"), chosen);
	ck_assert_mem_eq(value_of(&response, "CHAP_C"), "0x", 2);
	challenge.identifier = (unsigned)strtoul(value_of(&response, "CHAP_I"), NULL, 10);
	snprintf(challenge.hex, sizeof(challenge.hex), "%s", value_of(&response, "CHAP_C") + 2);
	return challenge;
}

/* The response in hex, passed through a filter. */
static const char *hash(const char *tool, unsigned identifier, const char *secret,
			const char *challenge_hex, const char *filter)
{
	return shell("printf \"\\x%02x%s$(sed 's/../\\\\x&/g' <<<%s)\" | %s | cut -d' ' -f1 | %s | "
		     "tr -d '\\n'",
		     identifier, secret, challenge_hex, tool, filter);
}

static const char *md5_response(const struct challenge *challenge, const char *secret)
{
	return hash("md5sum", challenge->identifier, secret, challenge->hex, "cat");
}

static const struct {
	const char *offers;
	const char *chosen;
	const char *tool;
	const char *traced;
} algorithms[] = {
	{ "5", "5", "md5sum", "mutual CHAP (MD5)" },
	{ "6,5", "6", "sha1sum", "mutual CHAP (SHA-1)" },
	{ "8,7,6,5", "7", "sha256sum", "mutual CHAP (SHA-256)" },
};

TEST_EACH(both_sides_prove_their_secrets, algorithms)
{
	const char *tool = algorithms[_i].tool;

	start_with(MUTUAL);
	struct challenge ours =
		get_challenge(raw_connect(), algorithms[_i].offers, algorithms[_i].chosen);
	struct packet response =
		ask(&ours.raw, pairs("CHAP_N=alice CHAP_R=0x%s CHAP_I=7 CHAP_C=0x123456789",
				     hash(tool, ours.identifier, SECRET, ours.hex, "cat")));

	ck_assert_uint_eq(response.header[1], SECURITY_TO_OPERATIONAL);
	ck_assert_str_eq(value_of(&response, "CHAP_N"), "spindle");
	ck_assert_str_eq(value_of(&response, "CHAP_R") + 2,
			 hash(tool, 7, TARGET_SECRET, "0123456789", "cat"));
	raw_ask(&ours.raw, raw_login_request(&ours.raw, OPERATIONAL_TO_FULL, NO_DATA),
		LOGIN_RESPONSE);
	ck_assert_uint_eq(raw_test_unit(&ours.raw), 0x062900);
	assert_traced("\"login\"", algorithms[_i].traced);
}

TEST(values_may_be_base64_and_1024_bytes_long)
{
	start_with(MUTUAL);
	struct challenge ours = get_challenge(raw_connect(), "5", "5");
	const char *encoded = hash("md5sum", ours.identifier, SECRET, ours.hex,
				   "tr a-f A-F | basenc -d --base16 | base64");
	struct packet response = ask(
		&ours.raw, pairs("CHAP_N=alice CHAP_R=0b%s CHAP_I=0 CHAP_C=0x%02048d", encoded, 1));

	ck_assert_uint_eq(login_status_of(&response), 0);

	ours = get_challenge(raw_connect(), "5", "5");
	assert_denied(&ours.raw,
		      pairs("CHAP_N=alice CHAP_R=0x%s CHAP_I=0 CHAP_C=0x%02049d",
			    md5_response(&ours, SECRET), 1),
		      "1 to 1024 bytes");
}

TEST(challenges_never_repeat)
{
	start_with(ONE_WAY);
	struct challenge first = get_challenge(raw_connect(), "5", "5");
	struct challenge second = get_challenge(raw_connect(), "5", "5");

	server_stop();
	start_with(ONE_WAY);
	struct challenge third = get_challenge(raw_connect(), "5", "5");

	ck_assert_uint_eq(strlen(first.hex), 32);
	ck_assert_str_ne(first.hex, second.hex);
	ck_assert_str_ne(first.hex, third.hex);
}

TEST(wrong_responses_are_denied_and_never_quoted)
{
	start_with(MUTUAL);
	struct challenge ours = get_challenge(raw_connect(), "5", "5");

	assert_denied(&ours.raw, pairs("CHAP_N=alice CHAP_R=0x%s", md5_response(&ours, "wrong")),
		      "does not match");
	ours = get_challenge(raw_connect(), "5", "5");
	assert_denied(&ours.raw,
		      pairs("CHAP_N=" SECRET " CHAP_R=0x%s", md5_response(&ours, SECRET)),
		      "chap-user");
	ours = get_challenge(raw_connect(), "5", "5");
	assert_denied(&ours.raw, pairs("CHAP_N=alice CHAP_R=" SECRET), "16 bytes");
	ours = get_challenge(raw_connect(), "5", "5");
	assert_denied(&ours.raw, pairs("CHAP_N=alice"), "together");
	ours = get_challenge(raw_connect(), "5", "5");
	assert_denied(&ours.raw,
		      pairs("CHAP_N=alice CHAP_R=0x%s CHAP_I=1 CHAP_C=0x%s",
			    md5_response(&ours, SECRET), ours.hex),
		      "reflected");
	ck_assert_uint_eq(server_count_lines("trace", SECRET), 0);
}

TEST(the_security_stage_cannot_be_skipped)
{
	start_with(ONE_WAY);
	struct raw raw = raw_connect();
	struct packet response = raw_login(&raw, "");

	ck_assert_uint_eq(login_status_of(&response), 0x0201);
	raw = raw_connect();
	assert_denied(&raw, pairs(NAMES), "no AuthMethod");
	raw = raw_connect();
	assert_denied(&raw, pairs("InitiatorName=iqn.x SessionType=Discovery AuthMethod=None"),
		      "AuthMethod=CHAP");
	raw = raw_connect();
	assert_denied(&raw, pairs(NAMES " AuthMethod=CHAP CHAP_N=alice CHAP_R=0x00"),
		      "out of turn");
	raw = raw_connect();
	assert_denied(&raw, pairs(NAMES " AuthMethod=CHAP CHAP_A=8"), "none of 5");

	struct challenge ours = get_challenge(raw_connect(), "5", "5");

	response = raw_ask(&ours.raw, raw_login_request(&ours.raw, SECURITY_TO_FULL, NO_DATA),
			   LOGIN_RESPONSE);
	ck_assert_uint_eq(response.header[1], IN_SECURITY);
	assert_denied(
		&ours.raw,
		pairs("CHAP_N=alice CHAP_R=0x%s CHAP_I=1 CHAP_C=0x01", md5_response(&ours, SECRET)),
		"no mutual-chap-user");
}

static struct iscsi_context *host_with(const char *secret, const char *target_secret)
{
	struct iscsi_context *host = host_create("iqn.2026-12.test.spindle:alice");

	iscsi_set_isid_reserved(host);
	iscsi_set_initiator_username_pwd(host, "alice", secret);
	iscsi_set_target_username_pwd(host, "spindle", target_secret);
	return host;
}

TEST(libiscsi_logs_in_and_a_failed_login_replaces_no_session)
{
	start_with(MUTUAL);
	struct iscsi_context *host = host_with(SECRET, TARGET_SECRET);
	struct iscsi_context *mistaken = host_with("wrong", TARGET_SECRET);

	ck_assert_msg(host_connect(host), "%s", iscsi_get_error(host));
	ck_assert(!host_connect(mistaken));
	assert_host_sense(host_run(host, 0, hex("00*6")), 0x062900);
	iscsi_destroy_context(mistaken);
	host_logout(host);
}
