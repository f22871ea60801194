/*
 * Replaces a unit's medium or catalog, whole or not at all. New media are saved first and the
 * catalog last, so its rename is the moment of the change.
 */
#pragma once

#include "media/unit/requests/request.h"
#include "media/unit/saved/catalog.h"

struct core;

/* The medium that a request is replacing; it is put back if the request fails. */
struct change {
	bool under_way;
	struct store *old_store;
	struct catalog old_catalog;
	struct store *snapshot; /* the one that is being saved or restored */
};

bool change_begin(struct core *core, struct error *error);
void change_take_out_medium(struct core *core);
enum step_result change_finish(struct core *core);
void change_undo(struct core *core);
