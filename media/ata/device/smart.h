/* SMART: what the device has noticed about its own health. */
#pragma once

#include "media/ata/device/op.h"

enum {
	SMART_KEY = 0xc24f00, /* in the LBA of every SMART command */
	SMART_KEY_MASK = 0xffff00,
};

/* The fields of a row of the SMART command. */
#define SMART_OP(subcommand, more_flags)                                    \
	.code = ATA_SMART, .feature = (subcommand), .needs = ATA_SET_SMART, \
	.flags = ATA_BY_FEATURE | ATA_SMART_KEY | (more_flags)

/* A read of this sector has failed. */
void ata_note_pending(struct ata_device *device, uint64_t lba);

/* Adds an event, as of now. */
void ata_remember(struct ata_device *device, struct ata_history *history, struct ata_event event);
