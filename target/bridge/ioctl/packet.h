/* The commands that Linux's CD-ROM driver sends, for a program or of its own accord. */
#pragma once

#include "target/bridge/drive.h"

#include <linux/cdrom.h>

/* CDROM_SEND_PACKET. Returns 0, or -1 with the sense data filled in. */
int packet_send(const struct drive *drive, struct cdrom_generic_command *packet);

struct packet_outcome {
	enum sense_code sense;
	bool medium_changed;
};

/* Sends a command that reads `len` bytes, again after an attention. `outcome` may be NULL. */
int packet_ask(const struct drive *drive, const uint8_t cdb[static CDROM_PACKET_SIZE],
	       uint8_t *reply, size_t len, struct packet_outcome *outcome);

#define CDB(...) ((const uint8_t[CDROM_PACKET_SIZE]){ __VA_ARGS__ })
