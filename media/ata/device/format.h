/* The job behind FORMAT UNIT and SECURITY ERASE UNIT, which zeroes the whole platter. */
#pragma once

#include "media/ata/device/state.h"

struct format_job ata_format_job(const struct ata_device *device);

/* The class's complete_format(). */
enum sense_code ata_complete_format(struct unit *unit);
