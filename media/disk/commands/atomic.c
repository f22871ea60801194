/* The commands that read and write in one step, which nothing can interrupt. */
#include "media/disk/commands/handlers.h"
#include "media/unit/transfer.h"

#include <stdlib.h>

static enum outcome write_back(struct unit *unit, struct command *command, uint32_t count,
			       const uint8_t *data)
{
	struct error error;

	count = (uint32_t)disk_begin_write(unit, command, command->lba, count);
	if (!store_write(unit->store, command->lba, count, data, &error))
		return unit_fail_host(unit, command, &error);
	return disk_end_write(unit, command, sbc_forces_unit_access(command));
}

enum outcome disk_compare_and_write(struct unit *unit, struct command *command)
{
	uint32_t count = command->length;
	size_t half_bytes = (size_t)count * disk_block_bytes(unit);

	if (!disk_take_exactly(command, 2 * half_bytes) ||
	    !transfer_is_in_range(command, disk_blocks(unit)) || count == 0 ||
	    disk_begin_read(unit, command, TRAFFIC_READ, command->lba, count) < count ||
	    !transfer_compare(unit, command, command->lba, count, false))
		return OUTCOME_DONE;
	return write_back(unit, command, count, command->data_out.bytes + half_bytes);
}

enum outcome disk_or_write(struct unit *unit, struct command *command)
{
	if (!transfer_is_valid(unit, command, disk_blocks(unit)))
		return OUTCOME_DONE;

	uint32_t count = transfer_take(unit, command, command->length);
	size_t len_bytes = (size_t)count * disk_block_bytes(unit);

	if (len_bytes == 0 ||
	    disk_begin_read(unit, command, TRAFFIC_READ, command->lba, count) < count)
		return OUTCOME_DONE;

	uint8_t *data = malloc(len_bytes);
	enum outcome outcome;
	struct error error;

	if (!data)
		return unit_fail_memory(unit, command);
	if (store_read(unit->store, command->lba, count, data, &error)) {
		for (size_t i = 0; i < len_bytes; i++)
			data[i] |= command->data_out.bytes[i];
		outcome = write_back(unit, command, count, data);
	} else {
		outcome = unit_fail_host(unit, command, &error);
	}
	free(data);
	return outcome;
}
