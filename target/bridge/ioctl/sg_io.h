/* SG_IO, in version 3 of its interface: one SCSI command from the program to the drive. */
#pragma once

#include "target/bridge/drive.h"

#include <scsi/sg.h>

/* Returns 0 whatever the drive answered, or -1 if the command could not be sent. */
int sg_io(const struct drive *drive, struct sg_io_hdr *header);
