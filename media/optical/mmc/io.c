/* Reading, writing and verifying blocks. */
#include "media/optical/mmc/io.h"

#include "media/optical/burning/burn.h"
#include "media/optical/drive.h"
#include "media/optical/mmc/mmc.h"
#include "media/optical/mmc/pages.h"
#include "media/unit/transfer.h"

enum {
	WRITE_FUA = 0x08,

	READ_CD_SECTOR_TYPE = 0x1c,
	READ_CD_ANY_SECTOR = 0 << 2,
	READ_CD_MODE_1 = 2 << 2,
	READ_CD_XA_FORM_1 = 4 << 2,
	READ_CD_FIELDS_AT = 9,
	READ_CD_USER_DATA = 0x10,
};

/* An unformatted CD-RW or DVD-RW is sequential; any other disc needs a format first. */
static bool is_usable(const struct unit *unit, struct command *command)
{
	if (disc_is_sequential(unit) || disc_is_formatted(unit))
		return true;
	command_fail(command, SENSE_MEDIUM_NOT_FORMATTED);
	return false;
}

/* Fails the command at its first block that cannot be read, if it has one. */
static enum outcome read_blocks(struct unit *unit, struct command *command, bool to_host)
{
	uint64_t good = 0;

	if (!is_usable(unit, command) ||
	    !(to_host ? transfer_is_valid(unit, command, disc_end(unit))
		      : transfer_is_in_range(command, disc_end(unit))))
		return OUTCOME_DONE;
	if (!disc_is_readable(unit, command->lba, command->length, &good))
		good = 0;
	if (to_host && !transfer_read(unit, command, command->lba, (uint32_t)good))
		return OUTCOME_DONE;
	if (good == command->length)
		return OUTCOME_DONE;
	return command_fail_at(command,
			       disc_is_sequential(unit) ? SENSE_BLANK_CHECK
							: SENSE_UNRECOVERED_READ_ERROR,
			       command->lba + good);
}

enum outcome mmc_read(struct unit *unit, struct command *command)
{
	return read_blocks(unit, command, true);
}

enum outcome mmc_verify(struct unit *unit, struct command *command)
{
	return read_blocks(unit, command, false);
}

/* The data mode of the track that holds the block. */
static uint8_t data_mode_at(const struct unit *unit, uint64_t lba)
{
	struct outline outline;

	outline_disc(unit, &outline);
	return outline.tracks[outline_track_at(&outline, lba) - 1].data_mode;
}

/* User data only: there are no audio sectors, headers, error codes or sub-channels to return. */
enum outcome mmc_read_cd(struct unit *unit, struct command *command)
{
	uint8_t expected = command->cdb[1] & READ_CD_SECTOR_TYPE;
	bool is_xa = data_mode_at(unit, command->lba) == DATA_MODE_XA;

	if (drive_medium(unit)->dvd)
		return command_fail(command, SENSE_CANNOT_READ_MEDIUM);
	if (expected != READ_CD_ANY_SECTOR &&
	    expected != (is_xa ? READ_CD_XA_FORM_1 : READ_CD_MODE_1))
		return command_fail(command, SENSE_ILLEGAL_MODE_FOR_TRACK);
	return read_blocks(unit, command, command->cdb[READ_CD_FIELDS_AT] & READ_CD_USER_DATA);
}

enum outcome mmc_seek(struct unit *unit, struct command *command)
{
	if (command->lba && command->lba >= disc_end(unit))
		return command_fail(command, SENSE_LBA_OUT_OF_RANGE);
	return OUTCOME_DONE;
}

bool io_has_data(const struct unit *unit, struct command *command)
{
	if (transfer_take(unit, command, command->length) == command->length)
		return true;
	command_fail(command, SENSE_INVALID_FIELD_IN_INFORMATION_UNIT);
	return false;
}

bool io_may_overwrite(const struct unit *unit, struct command *command, uint32_t blocks,
		      uint32_t alignment)
{
	if (!transfer_is_valid(unit, command, blocks))
		return false;
	if (command->lba % alignment || command->length % alignment) {
		command_fail(command, SENSE_INVALID_WRITE_ADDRESS);
		return false;
	}
	return io_has_data(unit, command);
}

bool io_store(struct unit *unit, struct command *command)
{
	return transfer_write(unit, command, command->lba, command->length);
}

static enum outcome write_blocks(struct unit *unit, struct command *command, bool durably)
{
	bool written;

	if (disc_is_read_only(unit))
		return command_refuse(command, RULE_RAM_READ_ONLY, SENSE_CANNOT_WRITE_MEDIUM);
	if (!is_usable(unit, command))
		return OUTCOME_DONE;
	written = disc_is_sequential(unit) ? burn_write(unit, command)
					   : drive_medium(unit)->write(unit, command);
	if (written && (durably || !pages_cache_writes(unit)))
		return unit_flush(unit, command);
	return OUTCOME_DONE;
}

enum outcome mmc_write(struct unit *unit, struct command *command)
{
	return write_blocks(unit, command, command->cdb[1] & WRITE_FUA);
}

/* A write finds every flaw by itself, so all that is left of verifying is to reach the disc. */
enum outcome mmc_write_and_verify(struct unit *unit, struct command *command)
{
	return write_blocks(unit, command, true);
}
