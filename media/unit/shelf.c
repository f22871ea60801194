#include "media/unit/core/core.h"
#include "media/unit/spc/shared_ops.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct shelf *shelf_open(struct storage *storage, const struct drive_spec *specs, size_t count,
			 bool fresh, const struct shelf_observer *observer, struct error *error)
{
	if (count > SHELF_MAX_UNITS) {
		(void)error_wrong_input(error, "%zu drives; the limit is %d", count,
					SHELF_MAX_UNITS);
		return NULL;
	}

	struct shelf *shelf = calloc(1, sizeof(*shelf));

	if (!shelf) {
		(void)error_no_memory(error);
		return NULL;
	}
	shelf->storage = storage;
	shelf->observer = observer;
	shelf->fresh = fresh;
	shelf->deadline_us = TIME_NEVER;
	TAILQ_INIT(&shelf->nexuses);
	for (; shelf->unit_count < count; shelf->unit_count++) {
		shelf->units[shelf->unit_count] =
			core_open(shelf, &specs[shelf->unit_count], error);
		if (!shelf->units[shelf->unit_count]) {
			shelf_close(shelf);
			return NULL;
		}
	}
	return shelf;
}

bool shelf_start(struct shelf *shelf, struct error *error)
{
	storage_sweep(shelf->storage);
	if (shelf->fresh && !(storage_discard(shelf->storage, CATALOG_DRIVES, error) &&
			      storage_discard(shelf->storage, CATALOG_DISCS, error)))
		return false;
	for (size_t lun = 0; lun < shelf->unit_count; lun++)
		if (!catalog_sweep(&shelf->units[lun]->catalog, error))
			return false;
	for (size_t lun = 0; lun < shelf->unit_count; lun++)
		scheduler_run(shelf->units[lun]);
	return true;
}

void shelf_stop(struct shelf *shelf)
{
	storage_stop_deleting(shelf->storage);
	for (size_t lun = 0; lun < shelf->unit_count; lun++) {
		struct core *core = shelf->units[lun];

		scheduler_reset(core, RESET_POWER);
		core->saving.flush_wanted = true;
		scheduler_run(core);
	}
}

bool shelf_is_settled(const struct shelf *shelf)
{
	for (size_t lun = 0; lun < shelf->unit_count; lun++)
		if (!scheduler_is_settled(shelf->units[lun]))
			return false;
	return true;
}

void shelf_close(struct shelf *shelf)
{
	for (size_t lun = 0; lun < shelf->unit_count; lun++)
		core_close(shelf->units[lun]);
	free(shelf);
}

size_t shelf_unit_count(const struct shelf *shelf)
{
	return shelf->unit_count;
}

struct unit *shelf_unit(const struct shelf *shelf, uint32_t lun)
{
	return lun < shelf->unit_count ? &shelf->units[lun]->unit : NULL;
}

struct unit *shelf_find_unit(const struct shelf *shelf, const char *name)
{
	for (size_t lun = 0; lun < shelf->unit_count; lun++)
		if (strcmp(shelf->units[lun]->unit.spec->name, name) == 0)
			return &shelf->units[lun]->unit;
	return NULL;
}

void shelf_advance(struct shelf *shelf, uint64_t now_us)
{
	/* Each thing happens at its own time, however far the clock leaps. */
	while (shelf->deadline_us <= now_us && shelf->deadline_us != TIME_NEVER) {
		shelf->now_us = MAX(shelf->now_us, shelf->deadline_us);
		for (size_t lun = 0; lun < shelf->unit_count; lun++)
			if (shelf->units[lun]->deadline_us <= shelf->now_us)
				scheduler_run(shelf->units[lun]);
	}
	shelf->now_us = MAX(shelf->now_us, now_us);
}

uint64_t shelf_now(const struct shelf *shelf)
{
	return shelf->now_us;
}

uint64_t shelf_deadline(const struct shelf *shelf)
{
	return shelf->deadline_us;
}

struct nexus *shelf_attach(struct shelf *shelf, const char *initiator, const char *port)
{
	struct nexus *nexus =
		calloc(1, sizeof(*nexus) + shelf->unit_count * sizeof(nexus->links[0]));

	if (!nexus)
		return NULL;
	snprintf(nexus->initiator, sizeof(nexus->initiator), "%s", initiator);
	snprintf(nexus->port, sizeof(nexus->port), "%s", port);
	nexus->link_count = shelf->unit_count;
	for (size_t lun = 0; lun < nexus->link_count; lun++)
		attention_raise_for(&nexus->links[lun], ATTENTION_POWER_ON);
	TAILQ_INSERT_TAIL(&shelf->nexuses, nexus, link);
	return nexus;
}

void shelf_detach(struct shelf *shelf, struct nexus *nexus)
{
	for (size_t lun = 0; lun < shelf->unit_count; lun++) {
		struct core *core = shelf->units[lun];

		reservations_forget(&core->reservations, nexus);
		if (core->formatting.requester == nexus)
			core->formatting.requester = NULL;
	}
	TAILQ_REMOVE(&shelf->nexuses, nexus, link);
	free(nexus);
}

const char *nexus_initiator(const struct nexus *nexus)
{
	return nexus->initiator;
}

void nexus_clear_attentions(struct nexus *nexus)
{
	for (size_t lun = 0; lun < nexus->link_count; lun++)
		nexus->links[lun].attentions = 0;
}

bool nexus_awaits_medium_change(const struct nexus *nexus, uint32_t lun)
{
	return nexus->links[lun].attentions & 1U << ATTENTION_MEDIUM_CHANGED;
}

enum outcome shelf_submit(struct shelf *shelf, struct command *command)
{
	if (command->lun < shelf->unit_count)
		return scheduler_submit(shelf->units[command->lun], command);
	spc_answer_absent(shelf, command);
	if (shelf->observer->command_finished)
		shelf->observer->command_finished(shelf->observer->context, NULL, command);
	return OUTCOME_DONE;
}

void shelf_abort(struct shelf *shelf, struct command *command)
{
	scheduler_hold(shelf->units[command->lun], command, WAIT_NOTHING);
}

void shelf_clear_tasks(struct shelf *shelf, uint32_t lun)
{
	if (lun >= shelf->unit_count)
		return;
	scheduler_abort_tasks(shelf->units[lun], NULL);
	scheduler_run(shelf->units[lun]);
}

void shelf_reset(struct shelf *shelf, uint32_t lun, enum reset_kind kind)
{
	if (lun >= shelf->unit_count)
		return;
	scheduler_reset(shelf->units[lun], kind);
	scheduler_run(shelf->units[lun]);
}
