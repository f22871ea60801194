/* The ATA disk and its translation as a device class. */
#include "media/ata/device/capacity.h"
#include "media/ata/device/format.h"
#include "media/ata/device/record.h"
#include "media/ata/sat/sat.h"

#include <inttypes.h>
#include <stdlib.h>

static bool create(struct unit *unit, struct error *error)
{
	const struct ata_traits *traits = unit->model->ata;
	uint32_t block_bytes = unit->spec->medium.block_bytes;
	struct sbc_drive sbc = { .handlers = &sat_block_handlers };
	struct ata_device *device;

	if (block_bytes != 0 && block_bytes != ATA_SECTOR_BYTES)
		return error_wrong_input(error,
					 "model %s has no block-size %" PRIu32 "; it takes %d",
					 unit->model->name, block_bytes, ATA_SECTOR_BYTES);
	if (!geometry_from_spec(&sbc.drive.geometry, unit->spec, traits->default_capacity_bytes,
				error))
		return false;
	device = malloc(sizeof(*device));
	if (!device)
		return error_no_memory(error);
	*device = (struct ata_device){ .sbc = sbc, .unit = unit, .traits = traits };
	unit->device = device;
	return true;
}

static void destroy(struct unit *unit)
{
	platter_destroy(ata_platter(ata_device_of(unit)));
	free(unit->device);
}

static void reset(struct unit *unit, enum reset_kind kind)
{
	ata_reset(ata_device_of(unit), kind);
}

static bool seed_medium(struct unit *unit, const struct medium_seed *seed, struct store_base *base,
			enum format_state *state, struct error *error)
{
	struct ata_device *device = ata_device_of(unit);

	device->settings = ata_factory_settings(device->traits);
	return platter_drive_seed(&device->sbc.drive, seed, base, state, error);
}

static json_t *save(const struct unit *unit)
{
	const struct ata_device *device = ata_device_of(unit);

	return json_pack("{so so}", "platter", platter_save(ata_platter(device)), "settings",
			 ata_settings_save(&device->settings));
}

static bool load_settings(struct ata_device *device, const struct platter *platter,
			  const json_t *record, struct error *error)
{
	struct ata_settings settings;

	if (platter_block_bytes(platter) != ATA_SECTOR_BYTES)
		return error_set(error, "an ATA disk has sectors of %d bytes", ATA_SECTOR_BYTES);
	if (!ata_settings_load(&settings, record, platter_blocks(platter), error))
		return false;
	device->settings = settings;
	return true;
}

static bool load(struct unit *unit, const json_t *record, struct error *error)
{
	struct ata_device *device = ata_device_of(unit);
	struct platter_drive *drive = &device->sbc.drive;
	struct platter *platter =
		platter_load(&drive->geometry, json_object_get(record, "platter"), error);

	if (!platter)
		return false;
	if (!load_settings(device, platter, json_object_get(record, "settings"), error)) {
		platter_destroy(platter);
		return false;
	}
	platter_drive_replace(drive, platter);
	return true;
}

static enum rule_id state_rule(const struct unit *unit)
{
	if (unit_state(unit) == FORMAT_FOREGROUND)
		return RULE_ATA_TIME;
	return unit_state(unit) == FORMAT_CORRUPT ? RULE_ATA_DEGRADED : RULE_NONE;
}

static struct capacity capacity(const struct unit *unit)
{
	return (struct capacity){ ata_user_sectors(ata_device_of(unit)), ATA_SECTOR_BYTES };
}

static json_t *describe_model(const struct model *model)
{
	const struct ata_traits *traits = model->ata;

	return json_pack("{ss so ss so so so}", "model number", traits->model_number, "capacity",
			 json_sprintf("%" PRIu64 " bytes", traits->default_capacity_bytes),
			 "block sizes", "512", "speed", json_sprintf("%u rpm", traits->rpm),
			 "format command",
			 json_sprintf("F3h, then F7h with feature %02Xh", traits->format_feature),
			 "default format time",
			 json_sprintf("%" PRIu64 " s, plus %" PRIu64 " s for each TB",
				      DEFAULT_FORMAT_US / SECOND_US,
				      traits->format_us_per_terabyte / SECOND_US));
}

static const struct op_table *const op_tables[] = {
	&sbc_ops,
	&sat_pass_through_ops,
	&sat_unit_ops,
	NULL,
};

const struct device_class ata_class = {
	.peripheral_type = 0x00, /* a direct-access device */
	.op_tables = op_tables,
	.vpd_pages = sat_vpd_pages,
	.vpd_page_count = SAT_VPD_PAGE_COUNT,
	.mode = &sat_mode_layout,
	.defects = &platter_defect_ops,
	.create = create,
	.destroy = destroy,
	.reset = reset,
	.seed = seed_medium,
	.save = save,
	.load = load,
	.complete_format = ata_complete_format,
	.amend_failure = sat_amend_failure,
	.state_rule = state_rule,
	.capacity = capacity,
	.readable = platter_drive_readable,
	.survey = platter_drive_survey,
	.describe_model = describe_model,
};
