#include "media/unit/requests/request.h"

#include "media/unit/core/core.h"

#include <ctype.h>
#include <string.h>

bool request_check_name(const char *what, const char *name, struct error *error)
{
	const size_t len = strlen(name);

	if (len == 0 || len > MEDIUM_NAME_MAX)
		return error_wrong_input(error, "a %s's name has 1 to %d bytes, not %zu", what,
					 MEDIUM_NAME_MAX, len);
	for (size_t i = 0; i < len; i++)
		if (iscntrl((unsigned char)name[i]))
			return error_wrong_input(error, "a %s's name may hold no control character",
						 what);

	json_t *as_text = json_string(name);
	const bool is_text = as_text != NULL;

	json_decref(as_text);
	return is_text || error_wrong_input(error, "a %s's name must be UTF-8", what);
}

static enum step_result step_reset(struct core *core, struct request *request, struct error *error)
{
	(void)error;
	if (request->step > 0)
		return STEP_DONE;
	scheduler_abort_tasks(core, NULL);
	unit_raise(&core->unit, ON_INTERRUPT);
	core_restart(core, request->kind == REQUEST_RESET ? RESET_UNIT : RESET_POWER);
	return STEP_AGAIN;
}

static bool change_defects(struct unit *unit, const struct request *request, struct error *error)
{
	const struct defect_ops *ops = unit->model->device_class->defects;
	const enum defect_kind kind = request->defect_kind;

	if (!medium_check_present(core_of(unit), error))
		return false;
	if (format_state_is_busy(unit->format.state))
		return error_set(error,
				 "the drive is busy (%s); change its defects before or after",
				 format_state_name(unit->format.state));
	switch (request->kind) {
	case REQUEST_ADD_DEFECTS:
		return ops->add(unit, kind, request->defects, error);
	case REQUEST_ADD_RANDOM_DEFECTS:
		if (request->count > DEFECTS_MAX)
			return error_wrong_input(error, "the limit is %d defects", DEFECTS_MAX);
		return ops->add_random(unit, kind, request->count, request->seed, error);
	case REQUEST_CLEAR_DEFECTS:
		return ops->clear(unit, kind, error);
	default:
		return ops->set_lost(unit, kind, request->kind == REQUEST_LOSE_DEFECTS, error);
	}
}

static enum step_result step_defects(struct core *core, struct request *request,
				     struct error *error)
{
	if (request->step > 0)
		return STEP_DONE;
	if (!change_defects(&core->unit, request, error))
		return STEP_FAILED;
	unit_save(&core->unit);
	return STEP_AGAIN;
}

static enum step_result (*const steps[REQUEST_KIND_COUNT])(struct core *, struct request *,
							   struct error *) = {
	[REQUEST_RESET] = step_reset,
	[REQUEST_POWER_CYCLE] = step_reset,
	[REQUEST_INSERT] = step_change_disc,
	[REQUEST_EJECT] = step_change_disc,
	[REQUEST_ADD_DEFECTS] = step_defects,
	[REQUEST_ADD_RANDOM_DEFECTS] = step_defects,
	[REQUEST_CLEAR_DEFECTS] = step_defects,
	[REQUEST_LOSE_DEFECTS] = step_defects,
	[REQUEST_RESTORE_DEFECTS] = step_defects,
	[REQUEST_SAVE_SNAPSHOT] = step_save_snapshot,
	[REQUEST_RESTORE_SNAPSHOT] = step_restore_snapshot,
	[REQUEST_DELETE_SNAPSHOT] = step_delete_snapshot,
};

static void end_request(struct core *core, const struct error *failure)
{
	struct request *request = TAILQ_FIRST(&core->requests);

	TAILQ_REMOVE(&core->requests, request, link);
	saving_report_transitions(core);
	request->done(request, failure);
}

void request_fail(struct core *core, const struct error *failure)
{
	if (core->change.under_way)
		change_undo(core);
	end_request(core, failure);
}

void request_step(struct core *core)
{
	struct request *request = TAILQ_FIRST(&core->requests);
	struct error error;

	switch (steps[request->kind](core, request, &error)) {
	case STEP_FAILED:
		request_fail(core, &error);
		break;
	case STEP_AGAIN:
		request->step++;
		break;
	case STEP_DONE:
		end_request(core, NULL);
		break;
	}
}

void unit_request(struct unit *unit, struct request *request)
{
	struct core *core = core_of(unit);

	request->step = 0;
	TAILQ_INSERT_TAIL(&core->requests, request, link);
	scheduler_run(core);
}
