/* Sense data, and its fixed and descriptor encodings. */
#pragma once

#include "sense/bytes.h"
#include "sense/codes.h"

enum {
	SENSE_MAX_BYTES = 64,
	SENSE_ATA_RETURN_BYTES = 12,
	SENSE_PROGRESS_SCALE = 65536,
	WHOLE_FIELD = -1, /* in place of a bit number: the field starts on a byte boundary */
};

/* What the sense-key-specific bytes hold. */
enum sense_detail {
	DETAIL_NONE,
	DETAIL_CDB_FIELD,
	DETAIL_LIST_FIELD,
	DETAIL_PROGRESS,
};

struct sense {
	enum sense_code code;
	enum sense_detail detail;
	uint16_t field_byte;
	int8_t field_bit;  /* or WHOLE_FIELD */
	uint16_t progress; /* in 65,536ths */
	bool descriptor_format;
	bool deferred;
	bool wrong_length; /* ILI */
	bool has_information;
	bool has_command_information;
	bool has_ata_return; /* implies the descriptor format: hdparm reads no other */
	uint64_t information;
	uint64_t command_information;
	uint8_t ata_return[SENSE_ATA_RETURN_BYTES]; /* bytes 2 to 13 of descriptor 09h */
};

/* Returns the length. */
size_t sense_encode(const struct sense *sense, uint8_t out[static SENSE_MAX_BYTES]);

/* Reads either format. False if the bytes are not sense data. */
bool sense_decode(struct span data, struct sense *sense);
