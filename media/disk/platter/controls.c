#include "media/disk/platter/controls.h"

#include "media/disk/platter/inject.h"
#include "media/disk/platter/listing.h"

#include <inttypes.h>

enum {
	SURVEY_MAX_CELLS = 64 /* past this, the spares of a cell are too thin to draw */
};

static struct platter *platter_of(const struct unit *unit)
{
	const struct platter_drive *drive = unit->device;

	return drive->platter;
}

/* A host may have made the disk smaller than its platter. */
static uint64_t visible_blocks(const struct unit *unit)
{
	return unit->model->device_class->capacity(unit).blocks;
}

static bool add(struct unit *unit, enum defect_kind kind, const struct defect_set *defects,
		struct error *error)
{
	return platter_add(platter_of(unit), kind, defects, error);
}

static bool add_random(struct unit *unit, enum defect_kind kind, uint64_t count, uint64_t seed,
		       struct error *error)
{
	return platter_add_random(platter_of(unit), kind, count, seed, visible_blocks(unit), error);
}

static bool clear(struct unit *unit, enum defect_kind kind, struct error *error)
{
	return platter_clear(platter_of(unit), kind, error);
}

static bool set_lost(struct unit *unit, enum defect_kind kind, bool lost, struct error *error)
{
	return platter_set_lost(platter_of(unit), kind, lost, error);
}

static bool list(const struct unit *unit, enum defect_kind kind, struct defect_set *defects,
		 struct error *error)
{
	struct listing listing = { .platter = platter_of(unit), .kind = kind };

	for (struct listed_defect defect; listing_next(&listing, &defect);)
		if (!defect_set_add(defects, listing_name(listing.platter, &defect), error))
			return false;
	return true;
}

const struct defect_ops platter_defect_ops = {
	.add = add,
	.add_random = add_random,
	.clear = clear,
	.set_lost = set_lost,
	.list = list,
};

bool platter_drive_readable(const struct unit *unit, uint64_t lba, uint64_t limit, uint64_t *count)
{
	return platter_readable(platter_of(unit), lba, limit, count);
}

static double along(const struct layout *layout, uint64_t sector)
{
	return (double)sector / (double)layout_alternate(layout)->sectors.end;
}

static void survey_spares(const struct layout *layout, struct survey *survey)
{
	uint64_t alternate = layout_alternate(layout)->sectors.first;
	uint32_t cells = geometry_cylinders(layout->geometry) / layout->geometry->cell_cylinders;

	for (uint64_t end = 0; end < alternate && layout->spares && cells <= SURVEY_MAX_CELLS;) {
		end = layout_cell_of_sector(layout, end).sectors.end;
		survey->region(survey, REGION_SPARE, along(layout, end - layout->spares),
			       along(layout, end));
	}
	survey->region(survey, REGION_SPARE, along(layout, alternate), 1);
}

static void survey_defects(const struct platter *platter, enum defect_kind kind,
			   struct survey *survey)
{
	const struct layout *layout = &platter_map(platter)->layout;
	struct listing listing = { .platter = platter, .kind = kind };

	for (struct listed_defect defect; listing_next(&listing, &defect);) {
		uint32_t track = place_track(defect.place);
		uint32_t offset = place_offset(defect.place);
		struct run sectors = layout_spoiled(layout, place_at(track, WHOLE_TRACK), false);
		double turn = (double)offset / layout_zone_of_track(layout, track)->track_bytes;

		survey->defect(survey, kind, track % survey->surfaces,
			       along(layout, (sectors.first + sectors.end) / 2),
			       offset == WHOLE_TRACK ? -1 : turn);
	}
}

void platter_drive_survey(const struct unit *unit, struct survey *survey)
{
	const struct platter *platter = platter_of(unit);
	const struct layout *layout = &platter_map(platter)->layout;
	uint64_t blocks = visible_blocks(unit);
	double end = along(layout, layout_alternate(layout)->sectors.first) * (double)blocks /
		     (double)layout->blocks;

	survey->surfaces = layout->geometry->heads;
	survey->region(survey, REGION_UNFORMATTED, 0, 1);
	if (unit->format.state == FORMAT_FORMATTED) {
		survey->region(survey, REGION_FORMATTED, 0, end);
		unit_survey_written(unit, survey, blocks, 0, end);
	} else if (unit->format.state == FORMAT_FOREGROUND) {
		survey->region(survey, REGION_FORMATTED, 0,
			       end * format_progress(&unit->format, unit_now(unit)) /
				       SENSE_PROGRESS_SCALE);
	}
	survey_spares(layout, survey);
	for (enum defect_kind kind = 0; kind < DEFECT_KIND_COUNT; kind++)
		survey_defects(platter, kind, survey);
}

void platter_drive_replace(struct platter_drive *drive, struct platter *platter)
{
	platter_destroy(drive->platter);
	drive->platter = platter;
}

bool platter_drive_seed(struct platter_drive *drive, const struct medium_seed *seed,
			struct store_base *base, enum format_state *state, struct error *error)
{
	uint32_t block_bytes = seed->spec->block_bytes ? seed->spec->block_bytes : BASE_BLOCK_BYTES;
	struct platter *platter = platter_create(&drive->geometry, block_bytes, seed->spec, error);

	if (!platter)
		return false;

	uint64_t disk_bytes = platter_blocks(platter) * block_bytes;

	if (seed->image_bytes > disk_bytes) {
		platter_destroy(platter);
		return error_wrong_input(error,
					 "the image has %" PRIu64
					 " bytes and the disk only %" PRIu64
					 "; give a larger capacity",
					 seed->image_bytes, disk_bytes);
	}
	platter_drive_replace(drive, platter);
	*base = (struct store_base){ .block_bytes = block_bytes };
	*state = seed->formatted ? FORMAT_FORMATTED : FORMAT_CORRUPT;
	return true;
}
