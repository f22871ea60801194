/* The connection by which all the processes of a run are one initiator to the daemon. */
#pragma once

#include "media/base/error.h"

#include <stdint.h>

struct run_initiator {
	int fd;
	uint64_t token;
};

bool run_initiator_attach(struct run_initiator *initiator, const char *state_directory,
			  struct error *error);

/*
 * Returns once the daemon has released the run's locks and reservations. Says whether the run
 * broke a rule, and with `reports` names each on standard error.
 */
bool run_initiator_detach(struct run_initiator *initiator, bool reports);
