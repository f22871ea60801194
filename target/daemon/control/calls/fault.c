/* Adding, listing and clearing faults. */
#include "config/fault.h"
#include "target/daemon/control/fields.h"

#include <string.h>

static bool read_option(const struct call *call, const char *name, struct fault_draft *draft,
			struct error *error)
{
	const json_t *value = call_field(call, name);
	struct typed_text typed;

	if (!value)
		return true;
	/* The digits of a JSON number would be taken for hex. */
	if (json_is_number(value) && strcmp(name, "op") == 0)
		return error_wrong_input(error, "op: write a name or a hex opcode as a string");
	if (!json_as_typed(value, strcmp(name, "delay") == 0 ? "s" : "", &typed, error))
		return error_prefix(error, "%s", name);
	return fault_draft_set(draft, name, typed.text, error);
}

static bool begin_add(struct call *call, struct error *error)
{
	struct fault_draft draft = { 0 };

	for (size_t i = 0; i < CALL_MAX_FIELDS && call->type->fields[i]; i++)
		if (!read_option(call, call->type->fields[i], &draft, error))
			return false;
	if (!fault_draft_finish(&draft, error) || !unit_add_fault(call->unit, &draft.fault, error))
		return false;
	call_answer(call, json_object());
	return true;
}

static bool begin_list(struct call *call, struct error *error)
{
	size_t count;
	const struct fault *faults = unit_faults(call->unit, &count);
	json_t *list = json_array();

	(void)error;
	for (size_t i = 0; i < count; i++)
		list = json_then(list, json_pack("{s:o, s:o, s:o}", "options",
						 json_printable(fault_text(&faults[i]).text),
						 "matched", json_count(faults[i].matched), "struck",
						 json_count(faults[i].struck)));
	call_answer(call, json_with(json_object(), "faults", list));
	return true;
}

static bool begin_clear(struct call *call, struct error *error)
{
	(void)error;
	unit_clear_faults(call->unit);
	call_answer(call, json_object());
	return true;
}

const struct call_type fault_calls[] = {
	{
		.name = "fault-add",
		.drive = DRIVE_NEEDED,
		.fields = { "op", "lba", "skip", "count", "at", "sense", "status", "delay", "drop",
			    "power-cut" },
		.is_traced = true,
		.begin = begin_add,
	},
	{ .name = "fault-list", .drive = DRIVE_NEEDED, .begin = begin_list },
	{ .name = "fault-clear", .drive = DRIVE_NEEDED, .is_traced = true, .begin = begin_clear },
	{ 0 },
};
