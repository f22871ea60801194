/*
 * How much of the platter a host can reach. An overlay hides its end, SET MAX ADDRESS the end of
 * what is left, and a CHS translation may reach less again.
 */
#pragma once

#include "media/ata/device/state.h"

/* What READ NATIVE MAX ADDRESS reports, plus one. */
uint64_t ata_native_sectors(const struct ata_device *device);
uint64_t ata_user_sectors(const struct ata_device *device);

struct ata_chs ata_default_chs(const struct ata_device *device);
struct ata_chs ata_current_chs(const struct ata_device *device);
