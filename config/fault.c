#include "config/fault.h"

#include "config/suggest.h"
#include "config/text.h"
#include "config/value.h"
#include "sense/names.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
	VALUE_MAX_BYTES = 64,
	LINE_MAX_BYTES = 512,
	PERCENT_MAX = 100,
};

enum fault_option {
	OPTION_OP,
	OPTION_LBA,
	OPTION_SKIP,
	OPTION_COUNT,
	OPTION_AT,
	OPTION_SENSE,
	OPTION_STATUS,
	OPTION_DELAY,
	OPTION_DROP,
	OPTION_POWER_CUT,
	OPTION_END,
};

#define GIVEN(option) (1U << (option))
#define GIVEN_ACTIONS (GIVEN(OPTION_END) - GIVEN(OPTION_SENSE))

static const char *const option_names[OPTION_END + 1] = {
	[OPTION_OP] = "op",	    [OPTION_LBA] = "lba",
	[OPTION_SKIP] = "skip",	    [OPTION_COUNT] = "count",
	[OPTION_AT] = "at",	    [OPTION_SENSE] = "sense",
	[OPTION_STATUS] = "status", [OPTION_DELAY] = "delay",
	[OPTION_DROP] = "drop",	    [OPTION_POWER_CUT] = "power-cut",
};

static bool set_op(struct fault *fault, const char *text, struct error *error)
{
	fault->by_opcode = hex_byte_parse(text, &fault->opcode, error);
	if (fault->by_opcode)
		return true;
	if (!isalpha((unsigned char)text[0]) || strlen(text) > FAULT_OP_MAX)
		return error_wrong_input(
			error,
			"'%s' is neither a command such as READ(10) nor an opcode such as 28",
			text);
	memcpy(fault->op_name, text, strlen(text) + 1);
	return true;
}

static bool set_lba(struct fault *fault, char *text, struct error *error)
{
	char *first = text[0] == '-' ? text : text_trim(strsep(&text, "-"));

	fault->by_lba = true;
	return number_parse(first, 0, UINT64_MAX, &fault->first_lba, error) &&
	       number_parse(text ? text_trim(text) : first, fault->first_lba, UINT64_MAX,
			    &fault->last_lba, error);
}

static bool set_percent(struct fault *fault, char *text, struct error *error)
{
	size_t len = strlen(text);
	uint64_t percent;

	if (len && text[len - 1] == '%')
		text[len - 1] = '\0';
	if (!number_parse(text_trim(text), 0, PERCENT_MAX, &percent, error))
		return false;
	fault->in_format = true;
	fault->percent = (uint8_t)percent;
	return true;
}

static bool set_status(struct fault *fault, const char *text, struct error *error)
{
	struct suggestion suggestion = { .typed = text };

	if (status_parse(text, &fault->status))
		return true;
	for (unsigned status = 0; status <= UINT8_MAX; status++)
		if (status_name(status))
			suggestion_offer(&suggestion, status_name(status));
	return suggestion_refuse(&suggestion, "status", error);
}

static bool set_value(struct fault *fault, enum fault_option option, char *value,
		      struct error *error)
{
	switch (option) {
	case OPTION_OP:
		return set_op(fault, value, error);
	case OPTION_LBA:
		return set_lba(fault, value, error);
	case OPTION_SKIP:
		return number_parse(value, 0, INT64_MAX, &fault->skip, error);
	case OPTION_COUNT:
		return number_parse(value, 1, INT64_MAX, &fault->count, error);
	case OPTION_AT:
		return set_percent(fault, value, error);
	case OPTION_SENSE:
		fault->action = FAULT_SENSE;
		return sense_code_parse(value, &fault->sense) ||
		       error_wrong_input(error, "'%s' is not KEY/ASC/ASCQ in hex, such as 3/11/00",
					 value);
	case OPTION_STATUS:
		fault->action = FAULT_STATUS;
		return set_status(fault, value, error);
	case OPTION_DELAY:
		fault->action = FAULT_DELAY;
		return duration_parse(value, &fault->delay_us, error);
	default:
		fault->action = option == OPTION_DROP ? FAULT_DROP : FAULT_POWER_CUT;
		return true;
	}
}

bool fault_draft_set(struct fault_draft *draft, const char *name, const char *value,
		     struct error *error)
{
	char copy[VALUE_MAX_BYTES];
	bool wanted = true;
	size_t option;

	if (!word_choose(name, option_names, "fault option", &option, error))
		return false;
	name = option_names[option];
	if (draft->given & GIVEN(option))
		return error_wrong_input(error, "%s is given twice", name);
	if (option < OPTION_DROP && !value)
		return error_wrong_input(error, "%s needs a value", name);
	if (option >= OPTION_DROP && value && !yes_no_parse(value, &wanted, error))
		return error_prefix(error, "%s", name);
	if (!wanted)
		return true;
	if ((size_t)snprintf(copy, sizeof(copy), "%s", value ? value : "") >= sizeof(copy))
		return error_wrong_input(error, "%s: '%s...' is too long", name, copy);
	draft->given |= GIVEN(option);
	return set_value(&draft->fault, (enum fault_option)option, copy, error) ||
	       error_prefix(error, "%s", name);
}

bool fault_draft_finish(const struct fault_draft *draft, struct error *error)
{
	if (__builtin_popcount(draft->given & GIVEN_ACTIONS) != 1)
		return error_wrong_input(error, "a fault needs exactly one of --sense, --status, "
						"--delay, --drop and --power-cut");
	if (draft->fault.in_format && draft->fault.by_lba)
		return error_wrong_input(error,
					 "--at strikes a format, so it does not go with --lba");
	return true;
}

/* Cuts off a word that may be in quotes. `*end` is what ended it: '=', a blank or nothing. */
static char *next_word(char **rest, const char *ends, char *end)
{
	char *word = *rest + strspn(*rest, BLANKS ",");
	char *stop;

	if (*word && strchr("\"'", *word) && strchr(word + 1, *word)) {
		stop = strchr(word + 1, *word);
		word++;
	} else {
		stop = word + strcspn(word, ends);
	}
	*end = *stop;
	*rest = *stop ? stop + 1 : stop;
	*stop = '\0';
	return word;
}

static bool takes_no_value(const char *name)
{
	return name_matches(name, option_names[OPTION_DROP]) ||
	       name_matches(name, option_names[OPTION_POWER_CUT]);
}

bool fault_parse(const char *text, struct fault *fault, struct error *error)
{
	struct fault_draft draft = { 0 };
	char copy[LINE_MAX_BYTES];
	char *rest = copy;
	char end;

	if ((size_t)snprintf(copy, sizeof(copy), "%s", text) >= sizeof(copy))
		return error_wrong_input(error, "longer than %d bytes", LINE_MAX_BYTES - 1);
	while (rest[strspn(rest, BLANKS ",")]) {
		const char *name = next_word(&rest, BLANKS ",=", &end);
		const char *value = NULL;

		name += strspn(name, "-");
		rest += strspn(rest, BLANKS);
		if (*rest == '=')
			end = *rest++;
		if (*rest && (end == '=' || !takes_no_value(name)))
			value = next_word(&rest, BLANKS ",", &end);
		if (!fault_draft_set(&draft, name, value, error))
			return false;
	}
	*fault = draft.fault;
	return fault_draft_finish(&draft, error);
}

static void PRINTF_LIKE(2) append(struct fault_text *out, const char *format, ...)
{
	size_t used = strlen(out->text);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(out->text + used, sizeof(out->text) - used, format, arguments);
	va_end(arguments);
}

/* In quotes if a shell would need them. */
static void append_name(struct fault_text *out, const char *name)
{
	const char *quote = strpbrk(name, " (),") ? "'" : "";

	append(out, "%s%s%s", quote, name, quote);
}

static void append_action(struct fault_text *out, const struct fault *fault)
{
	switch (fault->action) {
	case FAULT_SENSE:
		append(out, "--sense %s", sense_code_text(fault->sense).text);
		break;
	case FAULT_STATUS:
		append(out, "--status ");
		append_name(out, status_name(fault->status));
		break;
	case FAULT_DELAY:
		append(out, "--delay %s", duration_text(fault->delay_us).text);
		break;
	case FAULT_DROP:
		append(out, "--drop");
		break;
	case FAULT_POWER_CUT:
		append(out, "--power-cut");
		break;
	}
}

struct fault_text fault_text(const struct fault *fault)
{
	struct fault_text out = { "" };

	if (fault->by_opcode) {
		append(&out, "--op %02x ", fault->opcode);
	} else if (fault->op_name[0]) {
		append(&out, "--op ");
		append_name(&out, fault->op_name);
		append(&out, " ");
	}
	if (fault->by_lba && fault->first_lba == fault->last_lba)
		append(&out, "--lba %" PRIu64 " ", fault->first_lba);
	else if (fault->by_lba)
		append(&out, "--lba %" PRIu64 "-%" PRIu64 " ", fault->first_lba, fault->last_lba);
	if (fault->skip)
		append(&out, "--skip %" PRIu64 " ", fault->skip);
	if (fault->count)
		append(&out, "--count %" PRIu64 " ", fault->count);
	if (fault->in_format)
		append(&out, "--at %u ", fault->percent);
	append_action(&out, fault);
	return out;
}
