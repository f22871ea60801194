#include "config/target.h"

#include "config/path.h"
#include "config/suggest.h"
#include "config/value.h"
#include "media/base/time.h"

#include <stdlib.h>
#include <string.h>

enum target_key {
	TARGET_LISTEN,
	TARGET_STATE,
	TARGET_FRESH,
	TARGET_SPEED,
	TARGET_TRACE,
	TARGET_PCAP,
	TARGET_LOGIN_TIMEOUT,
	TARGET_BACKGROUND,
	TARGET_FAIL_ON_VIOLATION,
	TARGET_CHAP_USER,
	TARGET_CHAP_SECRET,
	TARGET_MUTUAL_CHAP_USER,
	TARGET_MUTUAL_CHAP_SECRET,
	TARGET_KEY_COUNT,
};

static const char *const key_names[TARGET_KEY_COUNT + 1] = {
	[TARGET_LISTEN] = "listen",
	[TARGET_STATE] = "state",
	[TARGET_FRESH] = "fresh",
	[TARGET_SPEED] = "speed",
	[TARGET_TRACE] = "trace",
	[TARGET_PCAP] = "pcap",
	[TARGET_LOGIN_TIMEOUT] = "login-timeout",
	[TARGET_BACKGROUND] = "background",
	[TARGET_FAIL_ON_VIOLATION] = "fail-on-violation",
	[TARGET_CHAP_USER] = "chap-user",
	[TARGET_CHAP_SECRET] = "chap-secret",
	[TARGET_MUTUAL_CHAP_USER] = "mutual-chap-user",
	[TARGET_MUTUAL_CHAP_SECRET] = "mutual-chap-secret",
};

const char *target_key_at(size_t index)
{
	return index < TARGET_KEY_COUNT ? key_names[index] : NULL;
}

static bool set_text(char **field, const char *text, struct error *error)
{
	char *copy = strdup(text);

	if (!copy)
		return error_no_memory(error);
	free(*field);
	*field = copy;
	return true;
}

static bool set_path(char **path, const char *text, const struct key_origin *origin,
		     struct error *error)
{
	if (*text && (!origin->in_file || strcmp(text, "-") == 0))
		return set_text(path, text, error);
	return path_resolve(text, origin->file, path, error);
}

static bool set_login_timeout(struct settings *settings, const char *text, struct error *error)
{
	uint64_t timeout_us;

	if (!duration_parse(text, &timeout_us, error))
		return false;
	if (timeout_us < MILLISECOND_US || timeout_us > HOUR_US)
		return error_wrong_input(error, "must be from 1ms to 1h");
	settings->login_timeout_ms = (uint32_t)(timeout_us / MILLISECOND_US);
	return true;
}

/* No message quotes the text: it may be a secret. */
static bool set_credential(char **field, const char *text, const struct key_origin *origin,
			   struct error *error)
{
	if (!origin->in_file)
		return error_wrong_input(error, "give it in the configuration file, where other "
						"users cannot see it");
	if (!*text || strlen(text) > CHAP_TEXT_MAX)
		return error_wrong_input(error, "must be 1 to %d bytes long", CHAP_TEXT_MAX);
	return set_text(field, text, error);
}

static bool set_value(struct settings *settings, enum target_key key, const char *value,
		      const struct key_origin *origin, struct error *error)
{
	const char *text = value ? value : "";
	const char *yes_no = value ? value : "yes";

	switch (key) {
	case TARGET_LISTEN:
		settings->listen_given = true;
		return listen_address_parse(text, &settings->listen, error);
	case TARGET_SPEED:
		return speed_parse(text, &settings->speed, error);
	case TARGET_STATE:
		return set_path(&settings->state, text, origin, error);
	case TARGET_TRACE:
		return set_path(&settings->trace, text, origin, error);
	case TARGET_PCAP:
		return set_path(&settings->pcap, text, origin, error);
	case TARGET_LOGIN_TIMEOUT:
		return set_login_timeout(settings, text, error);
	case TARGET_FRESH:
		return yes_no_parse(yes_no, &settings->fresh, error);
	case TARGET_BACKGROUND:
		return yes_no_parse(yes_no, &settings->background, error);
	case TARGET_FAIL_ON_VIOLATION:
		return yes_no_parse(yes_no, &settings->fail_on_violation, error);
	case TARGET_CHAP_USER:
		return set_credential(&settings->chap.user, text, origin, error);
	case TARGET_CHAP_SECRET:
		return set_credential(&settings->chap.secret, text, origin, error);
	case TARGET_MUTUAL_CHAP_USER:
		return set_credential(&settings->mutual_chap.user, text, origin, error);
	default:
		return set_credential(&settings->mutual_chap.secret, text, origin, error);
	}
}

bool target_set(struct settings *settings, const char *key, const char *value,
		struct key_origin *origin, struct error *error)
{
	size_t index;

	if (!word_choose(key, key_names, origin->in_file ? "key" : "option", &index, error))
		return false;
	if (origin->in_file && origin->given & 1U << index)
		return error_wrong_input(error, "%s is given twice", key_names[index]);
	origin->given |= 1U << index;
	return set_value(settings, (enum target_key)index, value, origin, error) ||
	       error_prefix(error, "%s%s", origin->in_file ? "" : "--", key_names[index]);
}

bool target_check(const struct settings *settings, struct error *error)
{
	const struct chap_settings *chap = &settings->chap;
	const struct chap_settings *mutual = &settings->mutual_chap;

	if (!chap->user != !chap->secret)
		return error_wrong_input(error, "give both chap-user and chap-secret, or neither");
	if (!mutual->user != !mutual->secret)
		return error_wrong_input(
			error, "give both mutual-chap-user and mutual-chap-secret, or neither");
	if (mutual->secret && !chap->secret)
		return error_wrong_input(error, "mutual CHAP needs chap-user and chap-secret too");
	/* RFC 7143 9.2.1: with one secret for both directions, a peer could reflect a challenge. */
	if (mutual->secret && strcmp(mutual->secret, chap->secret) == 0)
		return error_wrong_input(error, "mutual-chap-secret must differ from chap-secret");
	return true;
}
