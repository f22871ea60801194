/* Answers each verb of the bridge's protocol. */
#include "media/unit/class.h"
#include "target/daemon/bridge_internal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)BRIDGE_NAME_MAX == DRIVE_NAME_MAX, "the library's limits are the drives'");
_Static_assert((int)BRIDGE_CDB_BYTES == CDB_MAX_BYTES, "likewise");
_Static_assert((int)BRIDGE_DATA_MAX_BYTES == TRANSFER_MAX_BYTES, "likewise");

static void tell_speed(struct call *call)
{
	call->reply.speed = call->bridge->host.speed(call->bridge->host.context);
	call_finish(call, 0);
}

static void list_drives(struct call *call)
{
	int error = nodes_make_listing(call->bridge);

	call->passed_fd = call->bridge->listing_fd;
	call_finish(call, error);
}

static struct bridge_drive describe(const struct unit *unit)
{
	struct unit_status status = unit_status(unit);

	return (struct bridge_drive){
		.blocks = status.blocks,
		.block_bytes = status.block_bytes,
		.peripheral_type = status.model->device_class->peripheral_type,
		.takes_discs = status.model->device_class->takes_discs,
		.is_empty = status.state == FORMAT_EMPTY,
	};
}

static void open_drive(struct call *call)
{
	char name[DRIVE_NAME_MAX + 1] = { 0 };
	size_t len = call->request.out_bytes;

	if (len > 0 && len <= DRIVE_NAME_MAX)
		memcpy(name, call->out_data, len);

	const struct unit *unit = shelf_find_unit(call->bridge->shelf, name);
	if (!unit) {
		call_finish(call, ENOENT);
		return;
	}
	uint32_t lun = unit_status(unit).lun;
	int error = nodes_make_stand_in(call->bridge, lun);
	if (!error)
		call->passed_fd = call->bridge->stand_ins[lun].fd;
	call_finish(call, error);
}

static void describe_drive(struct call *call)
{
	call->reply.drive = describe(shelf_unit(call->bridge->shelf, call->request.lun));
	call_finish(call, 0);
}

static void reset_drive(struct call *call)
{
	shelf_reset(call->bridge->shelf, call->request.lun, RESET_UNIT);
	call_finish(call, 0);
}

static void answer_command(struct call *call)
{
	const struct command *command = &call->command;
	struct bridge_reply *reply = &call->reply;

	reply->dropped = command->drop_connection;
	if (!reply->dropped) {
		reply->status = (uint8_t)command->status;
		reply->in_bytes = (uint32_t)MIN(command->reply.len, command->reply.capacity);
		reply->out_bytes_used =
			(uint32_t)MIN(command->data_out_used, command->data_out.len);
		if (command->status == STATUS_CHECK_CONDITION)
			reply->sense_bytes = (uint8_t)sense_encode(&command->sense, reply->sense);
	}
	call_finish(call, 0);
}

static void pass_command(struct call *call)
{
	const struct bridge_request *request = &call->request;

	if (request->in_bytes > 0 && !(call->buffer = malloc(request->in_bytes))) {
		call_finish(call, ENOMEM);
		return;
	}
	call->in_data = call->buffer;
	call->command = (struct command){
		.data_out = { call->out_data, request->out_bytes },
		.reply = { .bytes = call->buffer, .capacity = request->in_bytes },
	};
	memcpy(call->command.cdb, request->cdb, CDB_MAX_BYTES);
	call_submit(call, answer_command);
}

static const struct verb {
	void (*answer)(struct call *call);
	bool needs_run;
	bool needs_drive;
} verbs[BRIDGE_VERB_COUNT] = {
	[BRIDGE_ATTACH] = { run_attach },
	[BRIDGE_SPEED] = { tell_speed, .needs_run = true },
	[BRIDGE_LIST] = { list_drives, .needs_run = true },
	[BRIDGE_OPEN] = { open_drive, .needs_run = true },
	[BRIDGE_DESCRIBE] = { describe_drive, .needs_run = true, .needs_drive = true },
	[BRIDGE_RESET] = { reset_drive, .needs_run = true, .needs_drive = true },
	[BRIDGE_COMMAND] = { pass_command, .needs_run = true, .needs_drive = true },
	[BRIDGE_READ] = { blocks_read, .needs_run = true, .needs_drive = true },
	[BRIDGE_WRITE] = { blocks_write, .needs_run = true, .needs_drive = true },
	[BRIDGE_FLUSH] = { blocks_flush, .needs_run = true, .needs_drive = true },
};

static bool names_drive(const struct bridge *bridge, const struct bridge_request *request)
{
	return request->lun < SHELF_MAX_UNITS && request->inode != 0 &&
	       request->inode == bridge->stand_ins[request->lun].inode;
}

void call_dispatch(struct call *call)
{
	const struct verb *verb = &verbs[call->request.verb];

	if (verb->needs_run)
		call->run = run_find(call->bridge, call->request.token);
	if ((verb->needs_run && !call->run) ||
	    (verb->needs_drive && !names_drive(call->bridge, &call->request)))
		call_finish(call, ENXIO);
	else
		verb->answer(call);
}
