/* The class of ATA disks: an ATA device (device/) behind a SCSI/ATA translation (sat/). */
#pragma once

#include "media/models/model.h"

struct ata_traits {
	const char *model_number; /* as IDENTIFY DEVICE gives them */
	const char *firmware;
	uint16_t rpm;
	uint64_t default_capacity_bytes;
	uint64_t format_us_per_terabyte; /* what capacity adds to the default format time */
	uint8_t format_feature;		 /* the one value that FORMAT UNIT takes */
	const char *master_password;	 /* as it leaves the factory: 32 bytes */
};

extern const struct device_class ata_class;
