/* What SET FEATURES selects. */
#pragma once

#include "media/ata/device/state.h"

/* A transfer mode is one of these kinds plus its number. */
enum ata_transfer_kind {
	TRANSFER_PIO_DEFAULT = 0x00,
	TRANSFER_PIO = 0x08,
	TRANSFER_MULTIWORD_DMA = 0x20,
	TRANSFER_ULTRA_DMA = 0x40,
};

bool ata_looks_ahead(const struct ata_device *device);

/* As IDENTIFY DEVICE shows DMA modes: a bit for each supported one, then for the selected one. */
uint16_t ata_dma_modes(const struct ata_device *device, enum ata_transfer_kind kind);
