/* Reads, writes and verifies, and what they do about a bad block. */
#include "media/disk/commands/handlers.h"
#include "media/unit/transfer.h"

uint32_t disk_begin_read(struct unit *unit, struct command *command, enum traffic traffic,
			 uint64_t lba, uint32_t count)
{
	struct traffic_counters *counters = &disk_of(unit)->counters[traffic];
	uint64_t bad = lba + count;
	enum block_health health = platter_first_bad(disk_platter(unit), lba, count, &bad);

	if (health == BLOCK_FLAGGED) {
		command_fail_at(command, SENSE_MARKED_BAD_BY_HOST, bad);
	} else if (health != BLOCK_SOUND) {
		command_fail_at(command, SENSE_UNRECOVERED_READ_ERROR, bad);
		counters->failures++;
		if (platter_note_pending(disk_platter(unit), bad,
					 (uint32_t)(unit_now(unit) / HOUR_US)))
			unit_save_later(unit);
	}
	counters->bytes += (bad - lba) * disk_block_bytes(unit);
	return (uint32_t)(bad - lba);
}

uint64_t disk_begin_write(struct unit *unit, struct command *command, uint64_t lba, uint64_t count)
{
	struct disk *disk = disk_of(unit);
	struct write_effect effect;
	enum platter_result result = platter_prepare_write(
		disk_platter(unit), lba, count, disk_reallocates_on_write(unit), &effect);

	if (result == PLATTER_NO_MEMORY) {
		unit_fail_memory(unit, command);
		return 0;
	}
	if (effect.changed) {
		disk->medium.reassigned += effect.reallocated;
		disk_forget_ecc(unit, lba, effect.writable);
		unit_save(unit);
	}
	if (effect.writable < count) {
		command_fail_at(command,
				result == PLATTER_NO_SPARE ? unit->model->disk->no_spare
							   : SENSE_WRITE_ERROR,
				lba + effect.writable);
		disk->counters[TRAFFIC_WRITE].failures++;
	}
	disk->counters[TRAFFIC_WRITE].bytes += effect.writable * disk_block_bytes(unit);
	return effect.writable;
}

enum outcome disk_end_write(struct unit *unit, struct command *command, bool force_unit_access)
{
	if (command_failed(command) || (!force_unit_access && sbc_write_cache_enabled(unit)))
		return OUTCOME_DONE;
	return unit_flush(unit, command);
}

bool disk_take_exactly(struct command *command, size_t len_bytes)
{
	command->data_out_used = len_bytes;
	if (command->data_out.len != len_bytes)
		command_fail(command, SENSE_INVALID_FIELD_IN_CDB);
	return !command_failed(command);
}

bool disk_take_list(struct command *command, enum rule_id rule, size_t len_bytes)
{
	command->data_out_used = len_bytes;
	if (command->data_out.len < len_bytes)
		command_refuse(command, rule, SENSE_PARAMETER_LIST_LENGTH);
	return !command_failed(command);
}

static enum outcome read_blocks(struct unit *unit, struct command *command)
{
	if (!transfer_is_valid(unit, command, disk_blocks(unit)))
		return OUTCOME_DONE;

	uint32_t count =
		disk_begin_read(unit, command, TRAFFIC_READ, command->lba, command->length);

	transfer_read(unit, command, command->lba, count);
	/* FUA reads from the medium, so what is cached must get there first. */
	if (!command_failed(command) && sbc_forces_unit_access(command))
		return unit_flush(unit, command);
	return OUTCOME_DONE;
}

/* Returns how many blocks it wrote. */
static uint32_t write_data(struct unit *unit, struct command *command)
{
	if (!transfer_is_valid(unit, command, disk_blocks(unit)))
		return 0;

	uint32_t sent = transfer_take(unit, command, command->length);
	uint32_t count = (uint32_t)disk_begin_write(unit, command, command->lba, sent);

	return transfer_write(unit, command, command->lba, count) ? count : 0;
}

static enum outcome write_blocks(struct unit *unit, struct command *command)
{
	write_data(unit, command);
	return disk_end_write(unit, command, sbc_forces_unit_access(command));
}

/* A block that took a write holds it, so verifying means no more than reaching the medium. */
static enum outcome write_and_verify(struct unit *unit, struct command *command)
{
	disk_begin_read(unit, command, TRAFFIC_VERIFY, command->lba, write_data(unit, command));
	return disk_end_write(unit, command, true);
}

static enum outcome verify(struct unit *unit, struct command *command)
{
	enum byte_check check = sbc_byte_check(command);
	uint32_t count = command->length;

	if (check == CHECK_MEDIUM ? !transfer_is_in_range(command, disk_blocks(unit))
				  : !transfer_is_valid(unit, command, disk_blocks(unit)))
		return OUTCOME_DONE;
	if (check == CHECK_ALL_BLOCKS)
		count = transfer_take(unit, command, count);
	if (check == CHECK_WITH_ONE_BLOCK && count > 0 &&
	    !disk_take_exactly(command, disk_block_bytes(unit)))
		return OUTCOME_DONE;
	disk_begin_read(unit, command, TRAFFIC_VERIFY, command->lba, count);
	if (check != CHECK_MEDIUM && !command_failed(command))
		transfer_compare(unit, command, command->lba, count, check == CHECK_WITH_ONE_BLOCK);
	return OUTCOME_DONE;
}

static enum outcome synchronize_cache(struct unit *unit, struct command *command)
{
	if (!transfer_is_in_range(command, disk_blocks(unit)))
		return OUTCOME_DONE;
	return unit_flush(unit, command);
}

const struct sbc_handlers disk_handlers = {
	.read = read_blocks,
	.write = write_blocks,
	.verify = verify,
	.write_and_verify = write_and_verify,
	.synchronize_cache = synchronize_cache,
};

/*
 * All there is to a seek, and to a pre-fetch: GOOD, as opposed to CONDITION MET, says that the
 * cache had no room.
 */
enum outcome disk_check_address(struct unit *unit, struct command *command)
{
	transfer_is_in_range(command, disk_blocks(unit));
	return OUTCOME_DONE;
}
