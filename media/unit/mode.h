/*
 * Mode pages. A class lists its pages; MODE SENSE and MODE SELECT, the current and saved values,
 * and the attention for other initiators are shared.
 */
#pragma once

#include "media/unit/op.h"

#include <jansson.h>

enum {
	MODE_PAGE_MAX_BYTES = 64,
	MODE_MAX_PAGES = 12,
};

enum mode_page_code {
	MODE_PAGE_ERROR_RECOVERY = 0x01,
	MODE_PAGE_CACHING = 0x08,
	MODE_PAGE_CONTROL = 0x0a,
};

enum page_control {
	PAGE_CURRENT,
	PAGE_CHANGEABLE,
	PAGE_DEFAULT,
	PAGE_SAVED,
};

/* Offsets count from the start of the page. Bytes 0 and 1 come from `code` and `length`. */
struct mode_page {
	uint8_t code;
	uint8_t length; /* of what follows the first two bytes */
	uint32_t needs; /* model features */
	uint8_t defaults[MODE_PAGE_MAX_BYTES];
	uint8_t changeable[MODE_PAGE_MAX_BYTES];
	/* Optional: overwrites the fields that follow the model, the drive or the medium. */
	void (*fill)(const struct unit *unit, enum page_control control, uint8_t *page);
};

struct block_descriptor {
	uint64_t blocks; /* all ones in the short form reads as UINT64_MAX */
	uint32_t block_bytes;
};

/* What a MODE SELECT asks for. Offsets are into its parameter list, for field pointers. */
struct mode_selection {
	bool save;
	bool has_descriptor;
	struct block_descriptor descriptor;
	size_t blocks_at;
	size_t block_bytes_at;
	struct selected_page {
		const uint8_t *bytes; /* NULL if the page was not sent */
		size_t at;
	} pages[MODE_MAX_PAGES];
};

struct mode_layout {
	const struct mode_page *const *pages; /* in the order of their codes, then NULL */
	bool savable;			      /* saved values are kept with the medium */
	uint8_t device_flags;		      /* the header's device-specific byte, less WP */

	/* The rest is optional. Without this one, no descriptor is returned and any is ignored. */
	struct block_descriptor (*descriptor)(const struct unit *unit);
	/* Called when only changeable bits differ. It refuses by failing the command. */
	enum outcome (*check)(struct unit *unit, struct command *command,
			      const struct mode_selection *selection);
	/* Called once the pages are stored. Returns whether anything else changed. */
	bool (*apply)(struct unit *unit, struct command *command,
		      const struct mode_selection *selection);
};

/* D_SENSE and SWP can be changed, and are honoured. */
extern const struct mode_page mode_control_page;

/* The values last selected, without what fill() adds; all zeros if the unit has no such page. */
const uint8_t *mode_current(const struct unit *unit, uint8_t code);

/* The same, for a class whose other commands change a page (ATA SET FEATURES). */
uint8_t *mode_current_to_change(struct unit *unit, uint8_t code);

/* NULL if the selection does not hold that page. */
const struct selected_page *mode_selected(const struct unit *unit,
					  const struct mode_selection *selection, uint8_t code);

/* Makes the current values the saved ones, as a format without DSP does. */
void mode_save_all(struct unit *unit);

enum outcome spc_mode_sense(struct unit *unit, struct command *command);
enum outcome spc_mode_select(struct unit *unit, struct command *command);
