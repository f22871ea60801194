/* The VPD and mode pages that the translation makes from the device's IDENTIFY data. */
#include "media/ata/device/capacity.h"
#include "media/ata/sat/sat.h"

enum {
	SUPPORTS_DPO_AND_FUA = 0x10,
	REALLOCATES_BY_ITSELF = 0xc0, /* AWRE and ARRE */
};

static void fill_ata_information(const struct unit *unit, struct reply *reply)
{
	/* The frame in which a SATA disk announces itself after a reset. */
	static const uint8_t signature[] = {
		0x34, 0x00, ATA_STATUS_READY, 0x01, 0x01, [12] = 0x01
	};
	uint8_t identify[ATA_SECTOR_BYTES];

	ata_identify(ata_device_of(unit), identify);
	reply_text(reply, 8, 8, "SPINDLE");
	reply_text(reply, 16, 16, "SAT");
	reply_text(reply, 32, 4, "1");
	reply_bytes(reply, 36, signature, sizeof(signature));
	reply_u8(reply, 56, ATA_IDENTIFY_DEVICE);
	reply_bytes(reply, 60, identify, sizeof(identify));
}

static void fill_characteristics(const struct unit *unit, struct reply *reply)
{
	sbc_fill_characteristics(reply, unit->model->ata->rpm);
}

const struct vpd_page sat_vpd_pages[SAT_VPD_PAGE_COUNT] = {
	{ .code = 0x89, .fill = fill_ata_information },
	{ .code = 0xb0, .fill = sbc_fill_limits },
	{ .code = 0xb1, .fill = fill_characteristics },
};

static struct block_descriptor block_descriptor(const struct unit *unit)
{
	return (struct block_descriptor){ ata_user_sectors(ata_device_of(unit)), ATA_SECTOR_BYTES };
}

/* A host may echo the descriptor, in which the short form caps the count, but not change it. */
static enum outcome check_descriptor(struct unit *unit, struct command *command,
				     const struct mode_selection *selection)
{
	uint64_t blocks = selection->descriptor.blocks;

	if (!selection->has_descriptor)
		return OUTCOME_DONE;
	if (selection->descriptor.block_bytes != ATA_SECTOR_BYTES)
		return command_refuse_list(command, RULE_NONE, selection->block_bytes_at,
					   WHOLE_FIELD);
	if (blocks != 0 && blocks != UINT64_MAX && blocks != block_descriptor(unit).blocks)
		return command_refuse_list(command, RULE_NONE, selection->blocks_at, WHOLE_FIELD);
	return OUTCOME_DONE;
}

static bool set_write_cache(struct unit *unit, struct command *command,
			    const struct mode_selection *selection)
{
	struct ata_request request = {
		.registers.command = ATA_SET_FEATURES,
		.registers.feature = sbc_write_cache_enabled(unit) ? ATA_ENABLE_WRITE_CACHE
								   : ATA_DISABLE_WRITE_CACHE,
		.command = command,
	};

	/* MODE SELECT cannot wait for a flush, but it does wait for a save, which includes one. */
	if (mode_selected(unit, selection, MODE_PAGE_CACHING) &&
	    sat_issue(unit, &request) == ATA_DONE_ONCE_FLUSHED)
		unit_save(unit);
	return false;
}

static const struct mode_page error_recovery_page = {
	.code = MODE_PAGE_ERROR_RECOVERY,
	.length = 0x0a,
	.defaults = { [2] = REALLOCATES_BY_ITSELF },
};

static const struct mode_page *const mode_pages[] = {
	&error_recovery_page,
	&sbc_caching_page,
	&mode_control_page,
	NULL,
};

const struct mode_layout sat_mode_layout = {
	.pages = mode_pages,
	.device_flags = SUPPORTS_DPO_AND_FUA,
	.descriptor = block_descriptor,
	.check = check_descriptor,
	.apply = set_write_cache,
};
