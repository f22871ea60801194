/* The drive's speeds. A host can read and set them; they do not change how long anything takes. */
#pragma once

#include "media/optical/discs/medium.h"

enum {
	MECHANISM_LOCKING_TRAY = 0x29 /* a tray that the host can eject and lock */
};

/* In kB/s. */
struct speeds {
	uint16_t max_read_kbps;
	uint16_t read_kbps;
	uint16_t write_kbps;
	uint16_t offered_write_kbps[MEDIUM_WRITE_SPEEDS]; /* the fastest first */
};

/* For the disc in the drive, or else for a CD. */
struct speeds mechanism_speeds(const struct unit *unit);
