/* The one virtual clock. It follows the monotonic clock, so setting the date does not move it. */
#pragma once

#include "media/base/time.h"

/* All zeros is a clock that stands still at 0. */
struct virtual_clock {
	double speed;
	uint64_t since_real_ns;
	uint64_t since_us; /* its own time at that moment */
};

uint64_t clock_now(const struct virtual_clock *clock);
void clock_set_speed(struct virtual_clock *clock, double speed);
void clock_advance(struct virtual_clock *clock, uint64_t duration_us);
