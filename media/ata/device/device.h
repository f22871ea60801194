/*
 * An ATA device, as the translation sees it: registers go in, and come back with a result. It
 * knows no CDB and no sense code.
 */
#pragma once

#include "media/ata/device/registers.h"
#include "media/ata/device/state.h"

enum ata_protocol {
	ATA_NO_DATA,
	ATA_PIO_IN,
	ATA_PIO_OUT,
	ATA_DMA_IN,
	ATA_DMA_OUT,
};

enum ata_result {
	ATA_DONE,
	ATA_DONE_ONCE_FLUSHED,
	ATA_DONE_ONCE_FORMATTED, /* the caller begins ata_format_job() */
	ATA_ABORTED,
	ATA_NOT_FOUND,
	ATA_UNCORRECTABLE,
	ATA_HOST_FAILED, /* the machine did, and `command` has been told so */
};

struct ata_request {
	struct ata_registers registers;
	enum ata_protocol protocol;
	struct command *command; /* holds the data, and collects what the trace shows */

	/* The device's. */
	const struct ata_op *op; /* NULL if it has no such command */
	enum rule_id rule;	 /* the one behind an abort */
};

enum ata_result ata_execute(struct ata_device *device, struct ata_request *request);

/* The format, flush or save that an executed command waited for has failed. */
void ata_fail_late(struct ata_device *device, struct ata_registers *registers);

/* A reset of the unit is a software reset, and one of the target a hardware reset. */
void ata_reset(struct ata_device *device, enum reset_kind kind);

/* What IDENTIFY DEVICE would return. A translator keeps a copy, so this is no command. */
void ata_identify(const struct ata_device *device, uint8_t sector[static ATA_SECTOR_BYTES]);

static inline bool ata_sends_data(enum ata_protocol protocol)
{
	return protocol == ATA_PIO_OUT || protocol == ATA_DMA_OUT;
}
