/* A row of the ATA command table. Each feature set keeps its rows beside their handlers. */
#pragma once

#include "media/ata/device/device.h"

enum ata_op_flag {
	ATA_48_BIT = 1 << 0,	 /* otherwise the registers' upper halves are ignored */
	ATA_BY_FEATURE = 1 << 1, /* the Feature register selects the row */
	ATA_ONE_SECTOR = 1 << 2, /* it moves one, whatever the Count register says */
	ATA_UNLOCKED = 1 << 3,	 /* aborted while security has locked the device */
	ATA_UNFROZEN = 1 << 4,	 /* aborted after SECURITY FREEZE LOCK */
	ATA_MEDIA = 1 << 5,	 /* aborted in degraded mode; spins the disk up */
	ATA_SMART_KEY = 1 << 6,	 /* aborted without SMART's key in the LBA */
	ATA_SMART_ON = 1 << 7,	 /* aborted while SMART is disabled */
};

struct ata_op {
	const char *name;
	enum ata_result (*run)(struct ata_device *device, struct ata_request *request);
	uint8_t code;
	uint8_t feature;
	enum ata_protocol protocol;
	unsigned flags;
	unsigned needs; /* feature sets */
};

/* Each ends with a row that has no name. The first row that matches wins. */
extern const struct ata_op ata_identify_ops[];
extern const struct ata_op ata_sector_ops[];
extern const struct ata_op ata_feature_ops[];
extern const struct ata_op ata_power_ops[];
extern const struct ata_op ata_capacity_ops[];
extern const struct ata_op ata_overlay_ops[];
extern const struct ata_op ata_security_ops[];
extern const struct ata_op ata_format_ops[];
extern const struct ata_op ata_smart_ops[];
extern const struct ata_op ata_log_ops[];

static inline bool ata_is_48_bit(const struct ata_request *request)
{
	return request->op->flags & ATA_48_BIT;
}

/* The Count register as a number of sectors, in which 0 stands for the most. */
uint32_t ata_sector_count(const struct ata_request *request);

/* Appends a sector to the data that the command returns. */
void ata_return_sector(struct ata_request *request, const uint8_t sector[static ATA_SECTOR_BYTES]);

enum ata_result ata_abort_by_rule(struct ata_request *request, enum rule_id rule);
