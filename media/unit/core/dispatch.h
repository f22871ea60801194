/* The one place where a command is checked against its row before its handler runs. */
#pragma once

#include "media/unit/command.h"

struct core;

enum outcome dispatch(struct core *core, struct command *command);
/* Clears and returns an attention or a deferred error; SENSE_NONE if there is neither. */
struct sense dispatch_take_pending_sense(struct core *core, struct command *command);
