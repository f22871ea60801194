/* A model's traits in words. */
#include "media/disk/disk.h"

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

json_t *disk_describe_model(const struct model *model)
{
	const struct disk_traits *traits = model->disk;
	const struct drive_spec plain = { 0 };
	char shape[GEOMETRY_TEXT_BYTES];
	char sizes[BLOCK_SIZES_TEXT_BYTES];
	struct geometry geometry;
	struct error error;

	if (!geometry_from_spec(&geometry, &plain, traits->capacity_bytes, &error))
		return NULL;
	geometry_describe(&geometry, shape);
	disk_describe_block_sizes(traits, sizes);
	return json_pack(
		"{s:o, s:s, s:s, s:o, s:s, s:s, s:s, s:s, s:s, s:o, s:s, s:o, s:o}",		  //
		"capacity", json_sprintf("%" PRIu64 " bytes", traits->capacity_bytes),		  //
		"geometry", shape,								  //
		"block sizes", sizes,								  //
		"speed", json_sprintf("%u rpm", traits->rpm),					  //
		"G list with FmtData=0", traits->format.default_erases_grown ? "erased" : "kept", //
		"options with FOV=0", traits->format.ignores_options ? "ignored" : "refused",	  //
		"STPF",
		traits->format.stops_on_any_lost_list ? "always counts as set" : "honoured", //
		"DSP", dsp_words[traits->format.dsp],					     //
		"patterns", pattern_words[traits->format.patterns],			     //
		"D list", describe_defect_list(model),					     //
		"new block descriptor",
		traits->selection.change_corrupts ? "corrupt until formatted"
						  : "the old format stays in use", //
		"REASSIGN BLOCKS",
		json_sprintf("up to %" PRIu32 " blocks, %s", traits->reassign.max_blocks,
			     order_words[traits->reassign.order]), //
		"no spare left",
		json_sprintf("%X/%02X/%02X", sense_key_of(traits->no_spare),
			     sense_asc_of(traits->no_spare), sense_ascq_of(traits->no_spare)));
}
