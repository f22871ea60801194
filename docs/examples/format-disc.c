/*
 * Formats a DVD+RW with libiscsi, and follows its progress.
 *
 *     cc -o format-disc format-disc.c -liscsi
 *     spindle run --speed 10 --drive dvd,medium=dvd+rw -- sh -c './format-disc $SPINDLE_URL_DVD'
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <iscsi/iscsi.h>
#include <iscsi/scsi-lowlevel.h>

enum {
	FORMAT_IN_PROGRESS = 0x0404, /* ASC and ASCQ */
	SENSE_BYTES = 18,
	POLL_US = 100000,
};

struct drive {
	struct iscsi_context *iscsi;
	int lun;
};

/* The caller frees the task. NULL if the connection failed. */
static struct scsi_task *send_cdb(const struct drive *drive, unsigned char cdb[static 6],
				  struct iscsi_data *out, int in_bytes)
{
	int direction = in_bytes ? SCSI_XFER_READ : SCSI_XFER_NONE;
	struct scsi_task *task = scsi_create_task(6, cdb, out ? SCSI_XFER_WRITE : direction,
						  out ? (int)out->size : in_bytes);

	return task ? iscsi_scsi_command_sync(drive->iscsi, drive->lun, task, out) : NULL;
}

static bool start_format(const struct drive *drive)
{
	unsigned char cdb[6] = { 0x04, 0x11 }; /* FORMAT UNIT: FmtData, Format Code 001b */
	unsigned char list[12] = {
		0x00, 0x82, 0x00, 0x08, /* FOV and Immed; 8 bytes follow */
		0xff, 0xff, 0xff, 0xff, /* the whole disc */
		0x98, 0x00, 0x00, 0x00, /* type 26h; a new format */
	};
	struct scsi_task *task =
		send_cdb(drive, cdb, &(struct iscsi_data){ sizeof(list), list }, 0);
	bool started = task && task->status == SCSI_STATUS_GOOD;

	if (!started)
		fprintf(stderr, "FORMAT UNIT: %s\n", iscsi_get_error(drive->iscsi));
	scsi_free_scsi_task(task);
	return started;
}

/* In the background part TEST UNIT READY passes, so only REQUEST SENSE shows the whole format. */
static bool request_sense(const struct drive *drive, unsigned char sense[static SENSE_BYTES])
{
	unsigned char cdb[6] = { 0x03, [4] = SENSE_BYTES };
	struct scsi_task *task = send_cdb(drive, cdb, NULL, SENSE_BYTES);
	bool good = task && task->status == SCSI_STATUS_GOOD && task->datain.size == SENSE_BYTES;

	if (good)
		memcpy(sense, task->datain.data, SENSE_BYTES);
	else
		fprintf(stderr, "REQUEST SENSE: %s\n", iscsi_get_error(drive->iscsi));
	scsi_free_scsi_task(task);
	return good;
}

static bool follow_format(const struct drive *drive)
{
	unsigned char sense[SENSE_BYTES];

	for (; request_sense(drive, sense); usleep(POLL_US)) {
		int key = sense[2] & 0x0f;
		int code = sense[12] << 8 | sense[13];

		if (key == SCSI_SENSE_NO_SENSE && code == 0) {
			puts("done");
			return true;
		}
		/* Any other answer is a failure. A loop that only waits for success would hang. */
		if (code != FORMAT_IN_PROGRESS) {
			fprintf(stderr, "failed: %X/%02X/%02X\n", key, sense[12], sense[13]);
			return false;
		}
		printf("%s", key == SCSI_SENSE_NOT_READY ? "foreground" : "background");
		if (sense[15] & 0x80) /* SKSV */
			printf(" %d%%", (sense[16] << 8 | sense[17]) * 100 / 65536);
		putchar('\n');
		fflush(stdout);
	}
	return false;
}

static bool log_in(struct drive *drive, const char *address)
{
	struct iscsi_url *url = iscsi_parse_full_url(drive->iscsi, address);
	bool connected = url && iscsi_set_targetname(drive->iscsi, url->target) == 0 &&
			 iscsi_set_session_type(drive->iscsi, ISCSI_SESSION_NORMAL) == 0 &&
			 iscsi_full_connect_sync(drive->iscsi, url->portal, url->lun) == 0;

	if (connected)
		drive->lun = url->lun;
	else
		fprintf(stderr, "%s\n", iscsi_get_error(drive->iscsi));
	if (url)
		iscsi_destroy_url(url);
	return connected;
}

int main(int argc, char **argv)
{
	struct drive drive = { 0 };
	bool done;

	if (argc != 2) {
		fputs("usage: format-disc iscsi://HOST:PORT/TARGET/LUN\n", stderr);
		return 2;
	}
	drive.iscsi = iscsi_create_context("iqn.2026-12.test.spindle:example");
	if (!drive.iscsi)
		return 1;
	iscsi_set_noautoreconnect(drive.iscsi, 1);
	done = log_in(&drive, argv[1]) && start_format(&drive) && follow_format(&drive);
	iscsi_destroy_context(drive.iscsi);
	return done ? 0 : 1;
}
