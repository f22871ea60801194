/* The tester inserts or ejects a medium. */
#include "media/unit/core/core.h"

#include <stdio.h>

enum {
	SAVE_OLD,
	SWAP
}; /* then the announcement */

static bool may_open_tray(const struct core *core, struct error *error)
{
	const struct nexus *locker = tray_locker(core);
	const enum format_state state = unit_state(&core->unit);

	if (format_state_is_busy(state))
		return error_set(error,
				 "the drive is busy (%s, 2/04/%s); let it finish, or reset it",
				 format_state_name(state), state == FORMAT_BLANKING ? "07" : "04");
	if (locker && state != FORMAT_EMPTY)
		return error_set(error, "%s has locked the tray (5/53/02); a reset unlocks it",
				 locker->initiator);
	return true;
}

static bool check_insertion(const struct core *core, const struct request *request,
			    struct error *error)
{
	if (request->medium == MEDIUM_NONE ||
	    class_of(core)->takes_discs == (request->medium == MEDIUM_DISK))
		return error_wrong_input(error, "a %s takes no medium '%s'", core->unit.model->name,
					 medium_kind_name(request->medium));
	if (request->name && !class_of(core)->takes_discs)
		return error_wrong_input(error, "only discs have names");
	return !request->name || request_check_name("disc", request->name, error);
}

static bool check_request(const struct core *core, const struct request *request,
			  struct error *error)
{
	if (!core_is_removable(core))
		return error_wrong_input(error, "a %s has no removable medium",
					 core->unit.model->name);
	if (request->kind == REQUEST_INSERT && !check_insertion(core, request, error))
		return false;
	return may_open_tray(core, error);
}

static bool put_in(struct core *core, const struct request *request, struct error *error)
{
	bool found = false;

	if (request->name) {
		const struct core *holder = medium_holder(core, request->name);

		if (holder)
			return error_set(error,
					 "the disc '%s' is in the drive %s; eject it there first",
					 request->name, holder->unit.spec->name);
		snprintf(core->catalog.disc, sizeof(core->catalog.disc), "%s", request->name);
		if (!medium_open(core, &found, error))
			return false;
	}
	if (!found)
		return medium_seed(core, &(struct medium_spec){ .kind = request->medium }, error);
	return core->unit.medium_kind == request->medium ||
	       error_wrong_input(error, "the disc '%s' is a %s, not a %s", request->name,
				 medium_kind_name(core->unit.medium_kind),
				 medium_kind_name(request->medium));
}

static void announce(struct core *core, const struct request *request)
{
	struct unit *unit = &core->unit;
	const bool was_loaded = core->change.old_store && !unit->tray_open;

	unit->tray_open = true;
	core->formatting.deferred_error = SENSE_NONE;
	faults_arm_ahead(core);
	saving_note_transition(core, "eject", unit_now(unit));
	if (was_loaded && class_of(core)->medium_moved)
		class_of(core)->medium_moved(unit, false);
	if (request->kind == REQUEST_INSERT)
		tray_move(core, false, NULL);
}

enum step_result step_change_disc(struct core *core, struct request *request, struct error *error)
{
	switch (request->step) {
	case SAVE_OLD:
		if (!check_request(core, request, error))
			return STEP_FAILED;
		/* The record of a background format says suspended, as the disc will be found. */
		unit_save(&core->unit);
		return STEP_AGAIN;
	case SWAP:
		/* A removable hard disk has one cartridge, which waits on the tray. */
		if (!class_of(core)->takes_discs) {
			tray_move(core, request->kind == REQUEST_EJECT, NULL);
			return STEP_DONE;
		}
		if (!change_begin(core, error))
			return STEP_FAILED;
		change_take_out_medium(core);
		if (request->kind == REQUEST_INSERT && !put_in(core, request, error))
			return STEP_FAILED;
		core->saving.catalog_wanted = true;
		return STEP_AGAIN;
	default:
		announce(core, request);
		return change_finish(core);
	}
}
