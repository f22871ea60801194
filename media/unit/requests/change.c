#include "media/unit/requests/change.h"

#include "media/unit/core/core.h"

bool change_begin(struct core *core, struct error *error)
{
	struct change *change = &core->change;

	if (!catalog_copy(&change->old_catalog, &core->catalog, error))
		return false;
	change->old_store = core->unit.store;
	change->under_way = true;
	return true;
}

void change_take_out_medium(struct core *core)
{
	core->unit.store = NULL;
	core->unit.medium_kind = MEDIUM_NONE;
	core->unit.format = (struct format_machine){ 0 };
	core->catalog.medium = 0;
	core->catalog.disc[0] = '\0';
}

/* Closes the store that lost, if there were two. */
static void end(struct core *core, struct store *kept)
{
	struct change *change = &core->change;
	struct store *other = kept == change->old_store ? core->unit.store : change->old_store;

	if (other != kept)
		store_close(other);
	store_close(change->snapshot);
	core->unit.store = kept;
	catalog_release(&change->old_catalog);
	*change = (struct change){ 0 };
}

enum step_result change_finish(struct core *core)
{
	struct error error;

	end(core, core->unit.store);
	/* The change stands all the same, and the next sweep tries again. */
	if (!catalog_sweep(&core->catalog, &error))
		saving_report_failure(core, &error);
	return STEP_DONE;
}

/* What it had saved stays until a sweep: a failed rename may yet have happened. */
void change_undo(struct core *core)
{
	struct change *change = &core->change;
	struct store *old_store = change->old_store;
	const bool medium_replaced = core->unit.store != old_store || !old_store;
	const struct catalog failed = core->catalog;
	struct error error;

	core->saving.wanted = false;
	core->saving.catalog_wanted = core->saving.catalog_in_doubt;
	core->catalog = change->old_catalog;
	core->catalog.last_number = failed.last_number;
	change->old_catalog = failed;
	end(core, old_store);
	if (!old_store) {
		change_take_out_medium(core);
	} else if (medium_replaced &&
		   !record_load(core, store_record(old_store), LOAD_AS_SAVED, &error)) {
		core->saving.broken = true;
		core->unit.format.state = FORMAT_CORRUPT;
		saving_report_failure(core, &error);
	}
}
