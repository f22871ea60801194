#include "media/optical/seed.h"

#include "media/optical/ram/defects.h"

#include <inttypes.h>

bool disc_check_spec(const struct medium_spec *spec, struct error *error)
{
	if (spec->block_bytes && spec->block_bytes != DISC_BLOCK_BYTES)
		return error_wrong_input(error, "block-size: the blocks of a disc have %d bytes",
					 DISC_BLOCK_BYTES);
	if (spec->kind == MEDIUM_NONE && (spec->image || spec->formatted == CHOICE_YES))
		return error_wrong_input(error, "%s needs a disc; add medium=dvd+rw, for example",
					 spec->image ? "image" : "formatted");
	for (enum defect_kind kind = 0; kind < DEFECT_KIND_COUNT; kind++)
		if (spec->kind != MEDIUM_DVD_RAM &&
		    (spec->defects[kind].count || spec->defects[kind].source))
			return error_wrong_input(error, "%s: only medium=dvd-ram has defect lists",
						 defect_kind_name(kind));
	return true;
}

static bool refuse_image(const struct medium_seed *seed, uint64_t blocks, const char *hint,
			 struct error *error)
{
	return error_wrong_input(
		error, "image: %s has %" PRIu64 " bytes, and a %s %s holds %" PRIu64 "%s",
		seed->spec->image, seed->image_bytes, seed->formatted ? "formatted" : "burned",
		medium_kind_name(seed->spec->kind), blocks * DISC_BLOCK_BYTES, hint);
}

/* As one track written at once, on a finalized disc. */
static bool burn_image(struct recording *recording, const struct medium_seed *seed,
		       const struct recording_rules *rules, struct error *error)
{
	uint64_t blocks = divide_up(seed->image_bytes, DISC_BLOCK_BYTES);

	if (!rules)
		return error_wrong_input(error,
					 "image: a %s holds data only if it is formatted; drop "
					 "formatted=no",
					 medium_kind_name(seed->spec->kind));
	if (blocks > rules->end)
		return refuse_image(seed, rules->end, "", error);
	recording->tracks[recording->track_count++] = (struct track){
		.written = (uint32_t)blocks,
		.method = WRITE_SESSION_AT_ONCE,
		.session = 1,
		.track_mode = TRACK_MODE_DATA,
		.data_mode = DATA_MODE_1,
	};
	recording_close_session(recording, rules, false);
	return true;
}

bool disc_from_seed(struct disc *disc, const struct medium_seed *seed, enum format_state *state,
		    struct error *error)
{
	const struct medium *medium = medium_of(seed->spec->kind);
	uint64_t image_blocks = divide_up(seed->image_bytes, DISC_BLOCK_BYTES);

	disc->shape = (struct shape){
		.blocks = image_blocks > medium->default_blocks ? medium->max_blocks
								: medium->default_blocks,
		.track_mode = TRACK_MODE_PACKET_DATA,
		.data_mode = DATA_MODE_XA,
	};
	*state = seed->formatted ? FORMAT_FORMATTED : FORMAT_BLANK;
	if (seed->spec->image && !seed->formatted) {
		*state = FORMAT_RECORDED;
		return burn_image(&disc->recording, seed, medium->recording, error);
	}
	if (image_blocks > medium->max_blocks)
		return refuse_image(seed, medium->max_blocks,
				    medium->recording && image_blocks <= medium->recording->end
					    ? "; with formatted=no it is burned instead, and fits"
					    : "",
				    error);
	return medium != &dvd_ram ||
	       ram_defects_seed(&disc->sectors, seed->spec, disc->shape.blocks, error);
}
