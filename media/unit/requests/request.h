/* The tester's changes. Each is a few steps, and between two steps the unit saves. */
#pragma once

#include "media/unit/controls.h"

struct core;

enum step_result {
	STEP_FAILED,
	STEP_AGAIN, /* once what it began is durable */
	STEP_DONE,
};

void request_step(struct core *core);
void request_fail(struct core *core, const struct error *failure);
bool request_check_name(const char *what, const char *name, struct error *error);

/* The steps of each kind that has a file of its own. */
enum step_result step_change_disc(struct core *core, struct request *request, struct error *error);
enum step_result step_save_snapshot(struct core *core, struct request *request,
				    struct error *error);
enum step_result step_restore_snapshot(struct core *core, struct request *request,
				       struct error *error);
enum step_result step_delete_snapshot(struct core *core, struct request *request,
				      struct error *error);
