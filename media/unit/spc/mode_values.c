#include "media/unit/spc/mode_values.h"

#include "media/unit/core/core.h"

#include <assert.h>
#include <nettle/base16.h>
#include <stdio.h>
#include <string.h>

enum {
	PAGE_SAVABLE = 0x80,

	CONTROL_GLTSD = 0x02, /* byte 2 */
	CONTROL_D_SENSE = 0x04,
	CONTROL_REORDERS = 0x10, /* byte 3: a command may pass a write that awaits its data */
	CONTROL_SWP = 0x08,	 /* byte 4 */
	CONTROL_TAS = 0x40,	 /* byte 5: tasks that another initiator aborts get TASK ABORTED */
};

const struct mode_page mode_control_page = {
	.code = MODE_PAGE_CONTROL,
	.length = 0x0a,
	.defaults = { [2] = CONTROL_GLTSD, [3] = CONTROL_REORDERS, [5] = CONTROL_TAS },
	.changeable = { [2] = CONTROL_D_SENSE, [4] = CONTROL_SWP },
};

const struct mode_header *mode_header_of(const struct command *command)
{
	static const struct mode_header six = { .len = 4, .length_width = 1, .device_flags_at = 2 };
	static const struct mode_header ten = {
		.len = 8, .length_width = 2, .device_flags_at = 3, .long_lba_at = 4
	};

	return cdb_length(command->cdb[0]) == 6 ? &six : &ten;
}

static void set_defaults(const struct mode_values *mode, struct page_values *values)
{
	for (size_t i = 0; i < mode->count; i++)
		memcpy(values->pages[i], mode->pages[i]->defaults, MODE_PAGE_MAX_BYTES);
}

void mode_open(struct core *core)
{
	struct mode_values *mode = &core->mode;

	for (const struct mode_page *const *page = class_of(core)->mode->pages; *page; page++) {
		if (model_has(core->unit.model, (*page)->needs) &&
		    mode_index(mode, (*page)->code) == mode->count) {
			assert(mode->count < MODE_MAX_PAGES);
			mode->pages[mode->count++] = *page;
		}
	}
	set_defaults(mode, &mode->saved);
	mode->current = mode->saved;
}

size_t mode_index(const struct mode_values *mode, uint8_t code)
{
	size_t index = 0;

	while (index < mode->count && mode->pages[index]->code != code)
		index++;
	return index;
}

const uint8_t *mode_current(const struct unit *unit, uint8_t code)
{
	static const uint8_t absent[MODE_PAGE_MAX_BYTES];
	const struct mode_values *mode = &core_of(unit)->mode;
	const size_t index = mode_index(mode, code);

	return index < mode->count ? mode->current.pages[index] : absent;
}

uint8_t *mode_current_to_change(struct unit *unit, uint8_t code)
{
	struct mode_values *mode = &core_of(unit)->mode;
	const size_t index = mode_index(mode, code);

	assert(index < mode->count);
	return mode->current.pages[index];
}

void mode_render(const struct core *core, size_t index, enum page_control control,
		 uint8_t page[static MODE_PAGE_MAX_BYTES])
{
	const struct mode_page *row = core->mode.pages[index];
	const uint8_t *const sources[] = {
		[PAGE_CURRENT] = core->mode.current.pages[index],
		[PAGE_CHANGEABLE] = row->changeable,
		[PAGE_DEFAULT] = row->defaults,
		[PAGE_SAVED] = core->mode.saved.pages[index],
	};

	memcpy(page, sources[control], MODE_PAGE_MAX_BYTES);
	page[0] = (uint8_t)(row->code | (class_of(core)->mode->savable ? PAGE_SAVABLE : 0));
	page[1] = row->length;
	if (row->fill)
		row->fill(&core->unit, control, page);
}

bool mode_is_write_protected(const struct core *core)
{
	return mode_current(&core->unit, MODE_PAGE_CONTROL)[4] & CONTROL_SWP;
}

bool mode_wants_descriptor(const struct core *core, enum sense_code code)
{
	/* SPC: an attention that may mean that D_SENSE has changed is always in fixed format. */
	if (code == SENSE_MODE_PARAMETERS_CHANGED ||
	    sense_asc_of(code) == sense_asc_of(SENSE_POWER_ON))
		return false;
	return mode_current(&core->unit, MODE_PAGE_CONTROL)[2] & CONTROL_D_SENSE;
}

void mode_save_all(struct unit *unit)
{
	struct mode_values *mode = &core_of(unit)->mode;

	mode->saved = mode->current;
	unit_save(unit);
}

void mode_keep(struct core *core)
{
	core->mode.can_undo = false;
}

void mode_undo(struct core *core)
{
	if (core->mode.can_undo)
		core->mode.current = core->mode.before;
	mode_keep(core);
}

struct page_key {
	char text[sizeof("0a")];
};

static struct page_key key_of(const struct mode_page *page)
{
	struct page_key key;

	snprintf(key.text, sizeof(key.text), "%02x", page->code);
	return key;
}

/* Only pages that differ from their defaults are kept, each as the hex of its body. */
json_t *mode_build_saved(const struct core *core)
{
	json_t *pages = json_object();

	for (size_t i = 0; pages && i < core->mode.count; i++) {
		const struct mode_page *page = core->mode.pages[i];
		const uint8_t *saved = core->mode.saved.pages[i];
		char text[BASE16_ENCODE_LENGTH(MODE_PAGE_MAX_BYTES) + 1] = "";

		if (memcmp(saved, page->defaults, MODE_PAGE_MAX_BYTES) == 0)
			continue;
		base16_encode_update(text, page->length, saved + MODE_PAGE_HEADER_BYTES);
		if (json_object_set_new(pages, key_of(page).text, json_string(text)) != 0) {
			json_decref(pages);
			return NULL;
		}
	}
	return pages;
}

bool mode_load_saved(struct core *core, const json_t *pages)
{
	struct page_values saved = { 0 };

	set_defaults(&core->mode, &saved);
	for (size_t i = 0; i < core->mode.count; i++) {
		const struct mode_page *page = core->mode.pages[i];
		const json_t *text = json_object_get(pages, key_of(page).text);
		struct base16_decode_ctx decoder;
		size_t len;

		base16_decode_init(&decoder);
		if (text &&
		    (json_string_length(text) != BASE16_ENCODE_LENGTH((size_t)page->length) ||
		     !base16_decode_update(&decoder, &len, saved.pages[i] + MODE_PAGE_HEADER_BYTES,
					   json_string_length(text), json_string_value(text))))
			return false;
	}
	core->mode.saved = saved;
	return true;
}
