#include "config/spec.h"

#include "config/suggest.h"
#include "config/text.h"
#include "sense/names.h"

#include <stdlib.h>
#include <string.h>

bool spec_model_parse(const char *text, const struct model **model, struct error *error)
{
	struct suggestion suggestion = { .typed = text };

	for (size_t i = 0; model_at(i); i++) {
		if (name_matches(text, model_at(i)->name)) {
			*model = model_at(i);
			return true;
		}
		suggestion_offer(&suggestion, model_at(i)->name);
	}
	return suggestion_refuse(&suggestion, "model", error);
}

bool spec_medium_parse(const char *text, enum medium_kind *kind, struct error *error)
{
	const char *names[MEDIUM_DISK + 1] = { 0 };
	size_t index;

	for (enum medium_kind each = 0; each < MEDIUM_DISK; each++)
		names[each] = medium_kind_name(each);
	if (!word_choose(text, names, "medium", &index, error))
		return false;
	*kind = (enum medium_kind)index;
	return true;
}

/* Cuts at the next comma. Two commas stand for one, as a path may need. */
static char *next_item(char **rest)
{
	char *item = *rest;
	char *in = item;
	char *out = item;

	while (*in && (*in != ',' || in[1] == ',')) {
		in += *in == ',';
		*out++ = *in++;
	}
	*rest = *in ? in + 1 : in;
	*out = '\0';
	return text_trim(item);
}

static bool set_keys(struct drive_draft *draft, char *rest, struct error *error)
{
	while (*rest) {
		char *value = next_item(&rest);
		char *key = strsep(&value, "=");

		if (!value)
			return error_wrong_input(error, "'%.64s' is not KEY=VALUE", key);
		if (!drive_draft_set(draft, text_trim(key), text_trim(value), error))
			return false;
	}
	return true;
}

static bool read_items(struct drive_drafts *drafts, char *rest, struct error *error)
{
	const char *name = next_item(&rest);
	struct drive_draft *draft;

	if (strchr(name, '='))
		return error_wrong_input(error, "a drive begins with its name, as in 'a,%.64s'",
					 name);
	draft = drafts_open(drafts, name, (struct drive_origin){ 0 }, error);
	return draft && (set_keys(draft, rest, error) || error_prefix(error, "drive %s", name));
}

bool spec_read(struct drive_drafts *drafts, const char *text, struct error *error)
{
	char *copy = strdup(text);
	bool done = copy ? read_items(drafts, copy, error) : error_no_memory(error);

	free(copy);
	return done;
}

bool spec_parse(const char *text, struct drive_spec *spec, struct error *error)
{
	struct drive_drafts drafts = { 0 };
	bool done;

	*spec = (struct drive_spec){ 0 };
	done = spec_read(&drafts, text, error) &&
	       drive_draft_finish(drafts.list, spec, NULL, error);
	drafts_release(&drafts);
	return done;
}
