/* The security feature set: passwords, locking, and the erase that needs one. */
#pragma once

#include "media/ata/device/state.h"

/* Word 128 of IDENTIFY DEVICE. */
uint16_t ata_security_status(const struct ata_device *device);

/* Removes the user password, and leaves the master's. */
void ata_disable_security(struct ata_security *security);
