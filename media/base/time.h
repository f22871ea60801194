/* Virtual time: microseconds since the daemon began. Drives are told it and never read a clock. */
#pragma once

#include <stdint.h>

#define MILLISECOND_US UINT64_C(1000)
#define SECOND_US UINT64_C(1000000)
#define MINUTE_US (60 * SECOND_US)
#define HOUR_US (60 * MINUTE_US)
#define TIME_NEVER UINT64_MAX

/* The longest duration that a user may give. Times 65,536 it still fits in 63 bits. */
#define DURATION_MAX_US (10000 * HOUR_US)
