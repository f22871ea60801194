/* Burning: writing a sequential CD-RW or DVD-RW as mode page 05h says. */
#pragma once

#include "media/optical/burning/recording.h"
#include "media/unit/unit.h"

/* The tracks as a host is told of them: during a test write, those that it pretends to make. */
const struct recording *burn_recording(const struct unit *unit);

/* Forgets a cue sheet and a test write. What has reached the disc stays. */
void burn_abandon(struct unit *unit);

/* False: it has failed the command. */
bool burn_write(struct unit *unit, struct command *command);
