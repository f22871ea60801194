#include "tests/wire/support/host.h"

#include <iscsi/scsi-lowlevel.h>

enum {
	NO_PROBE = -1,
	SENSE_LENGTH_BYTES = 2,
};

struct iscsi_context *host_create(const char *name)
{
	struct iscsi_context *host = iscsi_create_context(name);

	ck_assert_ptr_nonnull(host);
	iscsi_set_targetname(host, TARGET_NAME);
	iscsi_set_session_type(host, ISCSI_SESSION_NORMAL);
	iscsi_set_noautoreconnect(host, 1);
	return host;
}

bool host_connect(struct iscsi_context *host)
{
	return iscsi_full_connect_sync(host, server.address, NO_PROBE) == 0;
}

struct iscsi_context *host_login(const char *name, int lun)
{
	struct iscsi_context *host = host_create(name);

	ck_assert_msg(host_connect(host), "%s", iscsi_get_error(host));
	while (sense_key_of(host_run(host, lun, hex("00*6")).sense.code) == KEY_UNIT_ATTENTION)
		continue;
	return host;
}

void host_logout(struct iscsi_context *host)
{
	ck_assert_int_eq(iscsi_logout_sync(host), 0);
	iscsi_destroy_context(host);
}

static struct host_answer execute(struct iscsi_context *host, int lun, struct hex cdb,
				  enum scsi_xfer_dir direction, void *data, size_t len)
{
	struct scsi_task *task =
		scsi_create_task((int)cdb.len, cdb.bytes, (int)direction, (int)len);

	ck_assert_ptr_nonnull(task);
	if (direction == SCSI_XFER_READ)
		scsi_task_add_data_in_buffer(task, (int)len, data);
	else if (direction == SCSI_XFER_WRITE)
		scsi_task_add_data_out_buffer(task, (int)len, data);
	ck_assert_msg(iscsi_scsi_command_sync(host, lun, task, NULL), "%s", iscsi_get_error(host));

	struct host_answer answer = { .status = task->status, .len = len };

	if (task->residual_status == SCSI_RESIDUAL_UNDERFLOW)
		answer.len -= task->residual;
	if (task->status == SCSI_STATUS_CHECK_CONDITION) {
		struct span segment = { task->datain.data, (size_t)task->datain.size };
		struct span sense = span_slice(segment, SENSE_LENGTH_BYTES, SENSE_MAX_BYTES);

		ck_assert(sense.bytes && sense_decode(sense, &answer.sense));
		memcpy(answer.sense_bytes, sense.bytes, sense.len);
	}
	scsi_free_scsi_task(task);
	return answer;
}

struct host_answer host_run(struct iscsi_context *host, int lun, struct hex cdb)
{
	return execute(host, lun, cdb, SCSI_XFER_NONE, NULL, 0);
}

struct host_answer host_in(struct iscsi_context *host, int lun, struct hex cdb, void *data,
			   size_t len)
{
	return execute(host, lun, cdb, SCSI_XFER_READ, data, len);
}

struct host_answer host_out(struct iscsi_context *host, int lun, struct hex cdb, const void *data,
			    size_t len)
{
	return execute(host, lun, cdb, SCSI_XFER_WRITE, (void *)data, len);
}
