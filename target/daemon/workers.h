/* The threads on which blocking work is done. None is started before a job needs it. */
#pragma once

#include "media/store/storage.h"

struct ev_loop;

/* NULL: out of memory. */
struct worker *workers_open(struct ev_loop *loop);

/* Ends every job, with its done(), and those that these submit. Accepts NULL, as does the next. */
void workers_drain(struct worker *worker);
void workers_close(struct worker *worker);
