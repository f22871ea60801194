/* The settings of an ATA device, as they leave the factory and as they are saved. */
#pragma once

#include "media/ata/device/state.h"

struct ata_settings ata_factory_settings(const struct ata_traits *traits);

/* NULL: out of memory. */
json_t *ata_settings_save(const struct ata_settings *settings);

/* Trusts no value. `sectors` is the size of the platter. */
bool ata_settings_load(struct ata_settings *settings, const json_t *record, uint64_t sectors,
		       struct error *error);
