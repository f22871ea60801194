/* The three families of ioctl() that Linux has for a SCSI block device. */
#pragma once

#include "target/bridge/drive.h"

/* Each returns what ioctl() would, and fails with ENOTTY for a request that is not its own. */
int scsi_ioctl(const struct drive *drive, unsigned request, void *argument);
int block_ioctl(const struct drive *drive, unsigned request, void *argument);
int cdrom_ioctl(const struct drive *drive, unsigned request, void *argument);

/* Stores a request's result. A NULL argument gives EFAULT. */
int ioctl_store(void *argument, const void *value, size_t len);

#define IOCTL_STORE(argument, type, ...) ioctl_store(argument, &(type){ __VA_ARGS__ }, sizeof(type))
