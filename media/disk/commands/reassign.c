/* REASSIGN BLOCKS. */
#include "media/disk/commands/handlers.h"

enum {
	LONGLBA = 0x02,
	LONGLIST = 0x01,
	HEADER_BYTES = 4,
};

static bool add_block(const struct unit *unit, uint64_t lba, struct table *seen,
		      struct table *blocks)
{
	enum block_health health = platter_first_bad(disk_platter(unit), lba, 1, &lba);

	return table_put(seen, lba, 0) && table_append(blocks, lba, health);
}

static bool read_list(struct unit *unit, struct command *command, struct table *seen,
		      struct table *blocks)
{
	const struct disk_traits *traits = unit->model->disk;
	size_t size = command->cdb[1] & LONGLBA ? 8 : 4;
	size_t length_at = command->cdb[1] & LONGLIST ? 0 : 2;
	size_t len = span_get(command->data_out, length_at, HEADER_BYTES - length_at);
	uint64_t previous = 0;

	if (!disk_take_list(command, RULE_NONE, HEADER_BYTES))
		return false;
	if (span_get(command->data_out, 0, length_at) != 0)
		command_refuse_list(command, RULE_NONE, 0, WHOLE_FIELD);
	else if (len % size != 0 || len / size > traits->reassign.max_blocks)
		command_refuse_list(command, RULE_NONE, length_at, WHOLE_FIELD);
	else
		disk_take_list(command, RULE_NONE, HEADER_BYTES + len);

	for (size_t at = HEADER_BYTES; at < HEADER_BYTES + len && !command_failed(command);
	     at += size) {
		uint64_t lba = span_get(command->data_out, at, size);
		bool repeated = table_find(seen, lba);

		if (lba >= disk_blocks(unit))
			command_fail_at(command, SENSE_LBA_OUT_OF_RANGE, lba);
		else if ((repeated && traits->reassign.order != ORDER_ANY) ||
			 (lba < previous && traits->reassign.order == ORDER_ASCENDING))
			command_refuse_list(command, RULE_NONE, at, WHOLE_FIELD);
		else if (!repeated && !add_block(unit, lba, seen, blocks))
			unit_fail_memory(unit, command);
		previous = lba;
	}
	return !command_failed(command);
}

/* What the drive could not read it cannot copy, so such a block holds zeros afterwards. */
static bool settle_data(struct unit *unit, uint64_t lba, enum block_health health,
			struct error *error)
{
	struct write_effect effect;

	if (health == BLOCK_SOUND ||
	    (health != BLOCK_FLAWED && unit->model->disk->reassign.keeps_bad_ecc))
		return true;
	platter_prepare_write(disk_platter(unit), lba, 1, false, &effect);
	disk_forget_ecc(unit, lba, 1);
	return store_zero(unit->store, lba, 1, error);
}

/* `blocks` holds each LBA with its health, in the host's order. */
static enum outcome reassign(struct unit *unit, struct command *command, const struct table *blocks)
{
	struct error error;
	size_t done;
	enum platter_result result = platter_reassign(disk_platter(unit), blocks, &done);

	if (result == PLATTER_NO_MEMORY)
		return unit_fail_memory(unit, command);
	if (done > 0)
		unit_save(unit);
	disk_of(unit)->medium.reassigned += done;
	for (size_t i = 0; i < done; i++)
		if (!settle_data(unit, blocks->entries[i].key,
				 (enum block_health)blocks->entries[i].value, &error))
			return unit_fail_host(unit, command, &error);
	if (result == PLATTER_NO_SPARE) {
		command_fail_at(command, unit->model->disk->no_spare, blocks->entries[done].key);
		command->sense.has_command_information = true;
		command->sense.command_information = blocks->entries[done].key;
	}
	return OUTCOME_DONE;
}

enum outcome disk_reassign_blocks(struct unit *unit, struct command *command)
{
	struct table seen = { 0 };
	struct table blocks = { 0 };

	if (read_list(unit, command, &seen, &blocks) && blocks.count > 0) {
		if (platter_has_lost(disk_platter(unit), DEFECT_GROWN))
			command_fail(command, SENSE_GROWN_LIST_NOT_FOUND);
		else
			reassign(unit, command, &blocks);
	}
	table_release(&seen);
	table_release(&blocks);
	return OUTCOME_DONE;
}
