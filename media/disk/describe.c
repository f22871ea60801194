/* A model's traits in words. */
#include "media/disk/disk.h"
#include "sense/names.h"

#include <inttypes.h>
#include <stdio.h>

void disk_describe_block_sizes(const struct disk_traits *traits,
			       char text[static BLOCK_SIZES_TEXT_BYTES])
{
	size_t len = 0;

	for (size_t i = 0; i < DISK_MAX_BLOCK_SIZES && traits->block_sizes[i]; i++)
		len += (size_t)snprintf(text + len, BLOCK_SIZES_TEXT_BYTES - len, "%s%" PRIu32,
					i == 0 ? "" : ", ", traits->block_sizes[i]);
}

static const char *const pattern_words[] = {
	[PATTERNS_NONE] = "none",
	[PATTERNS_SHORT] = "2 or 4 bytes",
	[PATTERNS_ANY] = "up to a block, with or without the LBA",
};

static const char *const dsp_words[] = {
	[DSP_HONOURED] = "honoured",
	[DSP_REFUSED] = "must be 0",
	[DSP_ALWAYS] = "always counts as set",
};

static const char *const order_words[] = {
	[ORDER_ANY] = "in any order",
	[ORDER_DISTINCT] = "without repeats",
	[ORDER_ASCENDING] = "ascending",
};

static json_t *describe_defect_list(const struct model *model)
{
	const struct disk_traits *traits = model->disk;

	return json_sprintf("%s%sbytes from index, physical sector%s%s",
			    traits->format.refuses_block_list ? "" : "block, ",
			    model->features & FEATURE_LONG_FORMS ? "long block, " : "",
			    traits->format.needs_ascending_list ? "; ascending" : "",
			    traits->format.ignores_whole_tracks ? "; whole tracks are ignored"
								: "");
}

/* Takes the reference to `words`, which is NULL if memory ran out. */
static bool put(json_t *description, const char *key, json_t *words)
{
	return json_object_set_new(description, key, words) == 0;
}

static bool put_text(json_t *description, const char *key, const char *text)
{
	return put(description, key, json_string(text));
}

static bool put_hardware(json_t *out, const struct disk_traits *traits)
{
	const struct drive_spec plain = { 0 };
	char shape[GEOMETRY_TEXT_BYTES];
	char sizes[BLOCK_SIZES_TEXT_BYTES];
	struct geometry geometry;
	struct error error;

	if (!geometry_from_spec(&geometry, &plain, traits->capacity_bytes, &error))
		return false;
	geometry_describe(&geometry, shape);
	disk_describe_block_sizes(traits, sizes);
	return put(out, "capacity", json_sprintf("%" PRIu64 " bytes", traits->capacity_bytes)) &&
	       put_text(out, "geometry", shape) && put_text(out, "block sizes", sizes) &&
	       put(out, "speed", json_sprintf("%u rpm", traits->rpm));
}

static bool put_quirks(json_t *out, const struct model *model)
{
	const struct disk_traits *traits = model->disk;
	const char *grown = traits->format.default_erases_grown ? "erased" : "kept";
	const char *options = traits->format.ignores_options ? "ignored" : "refused";
	const char *stpf =
		traits->format.stops_on_any_lost_list ? "always counts as set" : "honoured";
	const char *selection = traits->selection.change_corrupts ? "corrupt until formatted"
								  : "the old format stays in use";

	return put_text(out, "G list with FmtData=0", grown) &&
	       put_text(out, "options with FOV=0", options) && put_text(out, "STPF", stpf) &&
	       put_text(out, "DSP", dsp_words[traits->format.dsp]) &&
	       put_text(out, "patterns", pattern_words[traits->format.patterns]) &&
	       put(out, "D list", describe_defect_list(model)) &&
	       put_text(out, "new block descriptor", selection) &&
	       put(out, "REASSIGN BLOCKS",
		   json_sprintf("up to %" PRIu32 " blocks, %s", traits->reassign.max_blocks,
				order_words[traits->reassign.order])) &&
	       put_text(out, "no spare left", sense_code_text(traits->no_spare).text);
}

json_t *disk_describe_model(const struct model *model)
{
	json_t *description = json_object();

	if (put_hardware(description, model->disk) && put_quirks(description, model))
		return description;
	json_decref(description);
	return NULL;
}
