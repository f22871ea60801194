/* The ordinary SCSI commands, each as the ATA command that does its work. */
#include "media/ata/device/capacity.h"
#include "media/ata/sat/sat.h"
#include "media/unit/transfer.h"

enum {
	BYTE_CHECK_BIT = 2,
	START = 0x01,
};

_Static_assert(TRANSFER_MAX_BYTES <= 65536 * ATA_SECTOR_BYTES, "one ATA command does for each");

static uint64_t user_sectors(const struct unit *unit)
{
	return ata_user_sectors(ata_device_of(unit));
}

/* Issues a 48-bit command for `count` sectors from the SCSI command's LBA. */
static enum ata_result access_sectors(struct unit *unit, struct command *command, uint8_t code,
				      enum ata_protocol protocol, uint32_t count)
{
	struct ata_request request = {
		.registers = { .command = code,
			       .count = (uint16_t)count,
			       .lba = command->lba,
			       .device = ATA_DEVICE_LBA },
		.protocol = protocol,
		.command = command,
	};
	enum ata_result result = count ? sat_issue(unit, &request) : ATA_DONE;

	/* Hosts get what a SCSI disk would give, as SAT has it. */
	if (result == ATA_UNCORRECTABLE)
		command_fail_at(command, SENSE_UNRECOVERED_READ_ERROR, request.registers.lba);
	return result;
}

static enum ata_result write_sent_sectors(struct unit *unit, struct command *command, bool forced)
{
	uint32_t sent = transfer_take(unit, command, command->length);
	size_t asked_bytes = command->data_out_used;
	enum ata_result result =
		access_sectors(unit, command, forced ? ATA_WRITE_DMA_FUA_EXT : ATA_WRITE_DMA_EXT,
			       ATA_DMA_OUT, sent);

	command->data_out_used = asked_bytes;
	return result;
}

static enum outcome issue_without_data(struct unit *unit, struct command *command, uint8_t code)
{
	struct ata_request request = { .registers.command = code, .command = command };

	return sat_await(unit, command, sat_issue(unit, &request));
}

/* An ATA device cannot compare its sectors with data. */
static bool can_verify(const struct unit *unit, struct command *command)
{
	if (sbc_byte_check(command) == CHECK_MEDIUM)
		return transfer_is_valid(unit, command, user_sectors(unit));
	command_refuse_cdb(command, RULE_NONE, 1, BYTE_CHECK_BIT);
	return false;
}

static enum outcome translate_read(struct unit *unit, struct command *command)
{
	if (transfer_is_valid(unit, command, user_sectors(unit)))
		access_sectors(unit, command, ATA_READ_DMA_EXT, ATA_DMA_IN, command->length);
	return OUTCOME_DONE;
}

static enum outcome translate_write(struct unit *unit, struct command *command)
{
	if (!transfer_is_valid(unit, command, user_sectors(unit)))
		return OUTCOME_DONE;
	return sat_await(unit, command,
			 write_sent_sectors(unit, command, sbc_forces_unit_access(command)));
}

static enum outcome translate_verify(struct unit *unit, struct command *command)
{
	if (can_verify(unit, command))
		access_sectors(unit, command, ATA_READ_VERIFY_EXT, ATA_NO_DATA, command->length);
	return OUTCOME_DONE;
}

static enum outcome translate_write_and_verify(struct unit *unit, struct command *command)
{
	enum ata_result written;

	if (!can_verify(unit, command))
		return OUTCOME_DONE;
	written = write_sent_sectors(unit, command, true);
	if (!command_failed(command))
		translate_verify(unit, command);
	return sat_await(unit, command, written);
}

static enum outcome translate_synchronize_cache(struct unit *unit, struct command *command)
{
	if (!transfer_is_in_range(command, user_sectors(unit)))
		return OUTCOME_DONE;
	return issue_without_data(unit, command, ATA_FLUSH_CACHE_EXT);
}

const struct sbc_handlers sat_block_handlers = {
	.read = translate_read,
	.write = translate_write,
	.verify = translate_verify,
	.write_and_verify = translate_write_and_verify,
	.synchronize_cache = translate_synchronize_cache,
};

static enum outcome translate_start_stop_unit(struct unit *unit, struct command *command)
{
	return issue_without_data(unit, command,
				  command->cdb[4] & START ? ATA_IDLE_IMMEDIATE
							  : ATA_STANDBY_IMMEDIATE);
}

static enum outcome refuse_format_unit(struct unit *unit, struct command *command)
{
	(void)unit;
	return command_refuse_cdb(command, RULE_ATA_NO_SCSI_FORMAT, 0, WHOLE_FIELD);
}

static const struct op rows[] = {
	{
		.name = "FORMAT UNIT",
		.run = refuse_format_unit,
		.opcode = 0x04,
		.direction = DATA_OUT,
		.flags = OP_WHILE_CORRUPT,
		.usable = { 0, 0xff, 0xff, 0xff, 0xff },
	},
	{
		.name = "START STOP UNIT",
		.run = translate_start_stop_unit,
		.opcode = 0x1b,
		.flags = OP_WHILE_CORRUPT,
		.usable = { [1] = 0x01, [4] = START },
	},
};

const struct op_table sat_unit_ops = OP_TABLE(rows);
