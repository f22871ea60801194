/* Adding, listing, clearing, losing and restoring defects. */
#include "config/defects.h"
#include "target/daemon/control/fields.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static struct change *change_of(struct call *call)
{
	return call->state;
}

static bool read_kind(const struct call *call, enum defect_kind *kind, struct error *error)
{
	const char *typed = "";

	return call_require(call, "kind", error) && call_text(call, "kind", &typed, error) &&
	       defect_kind_choose(typed, kind, error);
}

static bool read_defects(const struct call *call, struct defect_set *set, struct error *error)
{
	const json_t *places = call_field(call, "defects");
	const json_t *lines = call_field(call, "lines");
	const char *source = NULL;
	const json_t *place;
	size_t i;

	if (!json_is_array(places))
		return error_wrong_input(error, "the field \"defects\" must be an array of places");
	if (lines && (!json_is_array(lines) || json_array_size(lines) != json_array_size(places)))
		return error_wrong_input(error, "\"lines\" must have a number for each defect");
	if (!call_text(call, "source", &source, error))
		return false;
	set->source = source ? strdup(source) : NULL;
	if (source && !set->source)
		return error_no_memory(error);
	json_array_foreach(places, i, place) {
		struct typed_text typed;
		struct defect defect;

		if (!json_as_typed(place, "", &typed, error) ||
		    !defect_parse(typed.text, &defect, error))
			return false;
		defect.line = (uint32_t)json_integer_value(json_array_get(lines, i));
		if (!defect_set_add(set, defect, error))
			return false;
	}
	return true;
}

static bool begin_on_list(struct call *call, struct error *error)
{
	return read_kind(call, &change_of(call)->request.defect_kind, error) &&
	       call_submit_change(call);
}

static bool begin_add(struct call *call, struct error *error)
{
	return read_defects(call, &change_of(call)->defects, error) && begin_on_list(call, error);
}

static void release_add(struct call *call)
{
	defect_set_release(&change_of(call)->defects);
}

static bool begin_add_random(struct call *call, struct error *error)
{
	struct request *request = &change_of(call)->request;

	return call_require(call, "count", error) &&
	       call_number(call, "count", 1, DEFECTS_MAX, &request->count, error) &&
	       call_number(call, "seed", 0, UINT64_MAX, &request->seed, error) &&
	       begin_on_list(call, error);
}

/* By hand, since a million of them as JSON values would take half a gigabyte. */
static void write_defect(FILE *out, enum defect_kind kind, const struct defect *defect)
{
	fprintf(out, "{\"kind\": \"%s\", \"where\": \"%s\", \"lba\": ", defect_kind_name(kind),
		defect_text(defect).text);
	if (defect->lba == DEFECT_NO_LBA)
		fputs("null}", out);
	else
		fprintf(out, "%" PRIu64 "}", defect->lba);
}

static bool write_defects(const struct call *call, FILE *out, struct error *error)
{
	enum defect_kind first = 0;
	enum defect_kind last = DEFECT_KIND_COUNT - 1;
	const char *separator = "";
	bool listed = true;

	if (call_field(call, "kind")) {
		if (!read_kind(call, &first, error))
			return false;
		last = first;
	}
	fputs("{\"ok\": true, \"defects\": [", out);
	for (enum defect_kind kind = first; listed && kind <= last; kind++) {
		struct defect_set set = { 0 };

		listed = unit_list_defects(call->unit, kind, &set, error);
		for (size_t i = 0; i < set.count; i++, separator = ", ") {
			fputs(separator, out);
			write_defect(out, kind, &set.entries[i]);
		}
		defect_set_release(&set);
	}
	fputs("]}\n", out);
	return listed && (!ferror(out) || error_no_memory(error));
}

static void poll_list(struct call *call)
{
	struct error error;
	char *line = NULL;
	size_t len;
	FILE *out = open_memstream(&line, &len);
	bool written = out ? write_defects(call, out, &error) : error_no_memory(&error);

	if (out && fclose(out) != 0)
		written = error_no_memory(&error);
	if (written) {
		call_answer_line(call, line);
	} else {
		free(line);
		call_fail(call, &error);
	}
}

const struct call_type defect_calls[] = {
	{ CHANGE_CALL("defect-add", REQUEST_ADD_DEFECTS, begin_add),
	  .fields = { "kind", "defects", "source", "lines" }, .release = release_add },
	{ CHANGE_CALL("defect-add-random", REQUEST_ADD_RANDOM_DEFECTS, begin_add_random),
	  .fields = { "kind", "count", "seed" } },
	{ CHANGE_CALL("defect-clear", REQUEST_CLEAR_DEFECTS, begin_on_list), .fields = { "kind" } },
	{ CHANGE_CALL("defect-lose", REQUEST_LOSE_DEFECTS, begin_on_list), .fields = { "kind" } },
	{ CHANGE_CALL("defect-restore", REQUEST_RESTORE_DEFECTS, begin_on_list),
	  .fields = { "kind" } },
	{ .name = "defect-list", .drive = DRIVE_NEEDED, .fields = { "kind" }, .poll = poll_list },
	{ 0 },
};
