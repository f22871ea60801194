/* Runs the command of `spindle run`, and passes signals on to it. */
#pragma once

/* Returns the status that a shell would give. The signals stay blocked, so the run ends tidily. */
int run_command(char *const *words);
