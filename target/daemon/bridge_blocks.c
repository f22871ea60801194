/*
 * A kernel's block layer, without the cache: turns plain reads and writes at any offset into READ
 * and WRITE commands. A write that covers part of a block or packet reads the rest first, so the
 * writes to one drive take turns.
 */
#include "media/unit/controls.h"
#include "target/daemon/bridge_internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
	READ_10 = 0x28,
	WRITE_10 = 0x2a,
	SYNCHRONIZE_CACHE_10 = 0x35,
	READ_16 = 0x88,
	WRITE_16 = 0x8a,

	ATTENTION_RETRIES = 5, /* as Linux */
	CD_PACKET_BLOCKS = 32,
	DVD_ECC_BLOCKS = 16,
};

static void issue_step(struct call *call);

static uint32_t write_unit_blocks(enum medium_kind medium)
{
	if (medium == MEDIUM_CD_RW)
		return CD_PACKET_BLOCKS;
	return medium == MEDIUM_DVD_RW ? DVD_ECC_BLOCKS : 1;
}

/* Fits the request to the medium. A length of 0 is its end. Returns an errno value. */
static int plan_transfer(struct call *call, bool writes)
{
	const struct bridge_request *request = &call->request;
	struct unit_status status = unit_status(shelf_unit(call->bridge->shelf, request->lun));
	struct block_transfer *transfer = &call->transfer;
	uint64_t size = status.blocks * status.block_bytes;
	uint64_t start = request->offset_bytes;
	uint32_t len = writes ? request->out_bytes : request->in_bytes;

	if (status.state == FORMAT_EMPTY)
		return ENOMEDIUM;
	if (len > BRIDGE_PIECE_MAX_BYTES)
		return EINVAL;
	if (start >= size || len == 0)
		return 0;

	size_t unit = (size_t)status.block_bytes * (writes ? write_unit_blocks(status.medium) : 1);
	uint64_t end = start + len;
	if (request->continues && len > unit)
		end -= end % unit;
	end = MIN(end, size);

	transfer->block_bytes = status.block_bytes;
	transfer->unit_bytes = unit;
	transfer->lead_bytes = (size_t)(start % unit);
	transfer->start_bytes = start - transfer->lead_bytes;
	transfer->len_bytes = (size_t)(end - start);
	transfer->wide_bytes = (size_t)(MIN(round_up(end, unit), size) - transfer->start_bytes);
	call->buffer = malloc(transfer->wide_bytes);
	return call->buffer ? 0 : ENOMEM;
}

/* For the blocks that lie `at` bytes into the buffer. */
static void prepare_command(struct call *call, bool writes, size_t at, size_t len)
{
	struct command *command = &call->command;
	uint64_t lba = (call->transfer.start_bytes + at) / call->transfer.block_bytes;
	uint32_t count = (uint32_t)(len / call->transfer.block_bytes);

	if (lba + count <= UINT32_MAX) {
		command->cdb[0] = writes ? WRITE_10 : READ_10;
		put_be32(&command->cdb[2], (uint32_t)lba);
		put_be16(&command->cdb[7], (uint16_t)count);
	} else {
		command->cdb[0] = writes ? WRITE_16 : READ_16;
		put_be64(&command->cdb[2], lba);
		put_be32(&command->cdb[10], count);
	}
	if (writes)
		command->data_out = (struct span){ call->buffer + at, len };
	else
		command->reply = (struct reply){ .bytes = call->buffer + at, .capacity = len };
}

static int error_of(const struct command *command)
{
	if (command->drop_connection)
		return EIO;
	if (command->status == STATUS_RESERVATION_CONFLICT)
		return EBADE;
	if (command_failed(command) && (command->status != STATUS_CHECK_CONDITION ||
					sense_key_of(command->sense.code) != KEY_RECOVERED_ERROR))
		return EIO;
	/* A format has changed the block length since the transfer was planned. */
	if (command->reply.len != command->reply.capacity ||
	    (!command_failed(command) && command->data_out_used != command->data_out.len))
		return EIO;
	return 0;
}

static size_t tail_at(const struct block_transfer *transfer)
{
	return (transfer->wide_bytes - 1) / transfer->unit_bytes * transfer->unit_bytes;
}

static enum block_step next_write_step(const struct block_transfer *transfer)
{
	bool needs_head = transfer->lead_bytes > 0;
	bool needs_tail = transfer->lead_bytes + transfer->len_bytes < transfer->wide_bytes &&
			  !(needs_head && tail_at(transfer) == 0);

	if (transfer->step < STEP_READ_HEAD && needs_head)
		return STEP_READ_HEAD;
	return transfer->step < STEP_READ_TAIL && needs_tail ? STEP_READ_TAIL : STEP_MAIN;
}

static void on_step_done(struct call *call)
{
	const struct command *command = &call->command;
	struct block_transfer *transfer = &call->transfer;

	if (command->status == STATUS_CHECK_CONDITION &&
	    sense_key_of(command->sense.code) == KEY_UNIT_ATTENTION &&
	    transfer->attentions++ < ATTENTION_RETRIES) {
		issue_step(call);
		return;
	}
	int error = error_of(command);
	if (error) {
		call_finish(call, error);
	} else if (transfer->step != STEP_MAIN) {
		transfer->step = next_write_step(transfer);
		issue_step(call);
	} else if (call->request.verb == BRIDGE_READ) {
		call->in_data = call->buffer + transfer->lead_bytes;
		call->reply.in_bytes = (uint32_t)transfer->len_bytes;
		call_finish(call, 0);
	} else {
		call->reply.out_bytes_used = (uint32_t)transfer->len_bytes;
		call_finish(call, 0);
	}
}

static void issue_step(struct call *call)
{
	const struct block_transfer *transfer = &call->transfer;

	call->command = (struct command){ 0 };
	if (transfer->step == STEP_READ_HEAD) {
		prepare_command(call, false, 0, MIN(transfer->unit_bytes, transfer->wide_bytes));
	} else if (transfer->step == STEP_READ_TAIL) {
		prepare_command(call, false, tail_at(transfer),
				transfer->wide_bytes - tail_at(transfer));
	} else if (call->request.verb == BRIDGE_READ) {
		prepare_command(call, false, 0, transfer->wide_bytes);
	} else if (call->request.verb == BRIDGE_WRITE) {
		memcpy(call->buffer + transfer->lead_bytes, call->out_data, transfer->len_bytes);
		prepare_command(call, true, 0, transfer->wide_bytes);
	} else {
		call->command.cdb[0] = SYNCHRONIZE_CACHE_10;
	}
	call_submit(call, on_step_done);
}

static void begin_transfer(struct call *call, bool writes)
{
	int error = plan_transfer(call, writes);

	if (error || call->transfer.len_bytes == 0) {
		call_finish(call, error);
		return;
	}
	call->transfer.step = writes ? next_write_step(&call->transfer) : STEP_MAIN;
	issue_step(call);
}

void blocks_read(struct call *call)
{
	begin_transfer(call, false);
}

void blocks_flush(struct call *call)
{
	call->transfer.step = STEP_MAIN;
	issue_step(call);
}

/* Another write to the same drive that has its turn, or that waits for it. */
static struct call *find_rival(const struct call *call, bool has_turn)
{
	struct call *other;

	TAILQ_FOREACH(other, &call->bridge->calls, link) {
		if (other != call && other->phase == CALL_WORKING &&
		    other->request.verb == BRIDGE_WRITE &&
		    other->request.lun == call->request.lun && other->transfer.has_turn == has_turn)
			break;
	}
	return other;
}

static void begin_write(struct call *call)
{
	begin_transfer(call, true);
}

void blocks_write(struct call *call)
{
	call->transfer.has_turn = !find_rival(call, true);
	if (call->transfer.has_turn)
		begin_write(call);
}

void blocks_release(struct call *call)
{
	struct call *next = call->transfer.has_turn ? find_rival(call, false) : NULL;

	call->transfer.has_turn = false;
	if (next) {
		next->transfer.has_turn = true;
		call_resume_later(next, begin_write);
	}
}
