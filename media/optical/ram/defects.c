#include "media/optical/ram/defects.h"

#include "media/base/random.h"
#include "media/optical/drive.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

static enum defect_kind kind_of(enum sector_mark mark)
{
	if (!(mark & SECTOR_LIST))
		return DEFECT_LATENT;
	return (mark & SECTOR_LIST) == SECTOR_IN_P ? DEFECT_PRIMARY : DEFECT_GROWN;
}

static enum sector_mark mark_added(enum sector_mark old, enum defect_kind kind)
{
	if (kind == DEFECT_PRIMARY)
		return SECTOR_FLAWED | SECTOR_IN_P;
	if (kind == DEFECT_LATENT)
		return old | SECTOR_FLAWED;
	return old & SECTOR_LIST ? old : old | SECTOR_IN_SDL;
}

/* New marks gather in `added`, since merging many at once is far quicker than one by one. */
static bool mark_sector(struct table *added, const struct sector_map *map, uint32_t sector,
			enum defect_kind kind, struct error *error)
{
	return table_append(added, sector, mark_added(sector_map_mark(map, sector), kind)) ||
	       error_no_memory(error);
}

/* Releases `added`, and passes `gathered` on. */
static bool merge_marks(struct sector_map *map, struct table *added, bool gathered,
			struct error *error)
{
	table_sort(added, NULL);
	gathered = gathered && (table_merge(&map->marks, added, NULL) || error_no_memory(error));
	table_release(added);
	return gathered;
}

static bool locate(const struct sector_map *map, const struct defect *defect, uint32_t *sector,
		   struct error *error)
{
	if (defect->form == DEFECT_AT_DISC_SECTOR) {
		*sector = defect->position - RAM_FIRST_SECTOR;
		return *sector < RAM_SECTORS ||
		       error_wrong_input(error, "sector %#x is outside the data area, %#x to %#x",
					 defect->position, RAM_FIRST_SECTOR,
					 RAM_FIRST_SECTOR + RAM_SECTORS - 1);
	}
	if (defect->form != DEFECT_AT_LBA)
		return error_wrong_input(error, "a DVD-RAM has no cylinders or heads; give an LBA");
	if (defect->lba >= map->blocks)
		return error_wrong_input(error, "LBA %" PRIu64 " is past the last block, %u",
					 defect->lba, map->blocks - 1);
	*sector = sector_map_sector_of(map, (uint32_t)defect->lba);
	return true;
}

/* No block moves until the map is settled, so all are resolved through the same layout. */
static bool mark_set(struct sector_map *map, enum defect_kind kind,
		     const struct defect_set *defects, struct error *error)
{
	struct table added = { 0 };
	bool marked = true;

	for (size_t i = 0; marked && i < defects->count; i++) {
		uint32_t sector;

		marked = locate(map, &defects->entries[i], &sector, error)
				 ? mark_sector(&added, map, sector, kind, error)
				 : defect_set_blame(defects, i, error);
	}
	return merge_marks(map, &added, marked, error);
}

static bool has_room(const struct sector_map *map, uint64_t more, struct error *error)
{
	return range_fits(map->marks.count, more, DEFECTS_MAX) ||
	       error_wrong_input(error, "a disc can have at most %d defects", DEFECTS_MAX);
}

static bool succeeded(enum map_result result, struct error *error)
{
	if (result == MAP_NO_SPARE)
		return error_wrong_input(error, "the disc has too few spare blocks left for these "
						"defects; add fewer, or add them as latent");
	return result == MAP_CHANGED || error_no_memory(error);
}

static bool settle(struct sector_map *map, struct error *error)
{
	return has_room(map, 0, error) && succeeded(sector_map_settle(map), error);
}

static enum sector_mark as_from_factory(enum sector_mark mark)
{
	return mark == SECTOR_IN_SDL ? SECTOR_IN_G2 : mark;
}

bool ram_defects_seed(struct sector_map *map, const struct medium_spec *spec, uint32_t blocks,
		      struct error *error)
{
	map->blocks = blocks;
	if (!mark_set(map, DEFECT_PRIMARY, &spec->defects[DEFECT_PRIMARY], error) ||
	    !mark_set(map, DEFECT_GROWN, &spec->defects[DEFECT_GROWN], error))
		return false;
	sector_map_remark(map, as_from_factory);
	return succeeded(sector_map_lay_out(map, blocks), error) &&
	       mark_set(map, DEFECT_LATENT, &spec->defects[DEFECT_LATENT], error) &&
	       settle(map, error);
}

static bool has_defect_lists(const struct unit *unit, struct error *error)
{
	return unit->medium_kind == MEDIUM_DVD_RAM ||
	       error_wrong_input(error,
				 "a %s has no defect lists; only a dvd-ram has. A fault with "
				 "--lba and --sense makes blocks fail on any disc",
				 medium_kind_name(unit->medium_kind));
}

/* Every change is made to a copy, between these two. */
static bool begin_change(const struct unit *unit, struct sector_map *copy, struct error *error)
{
	*copy = (struct sector_map){ 0 };
	return has_defect_lists(unit, error) &&
	       (sector_map_copy(copy, &disc_of(unit)->sectors) || error_no_memory(error));
}

static bool end_change(struct unit *unit, struct sector_map *copy, bool marked, struct error *error)
{
	bool changed = marked && settle(copy, error);

	sector_map_adopt(&disc_of(unit)->sectors, copy, changed);
	return changed;
}

static bool add(struct unit *unit, enum defect_kind kind, const struct defect_set *defects,
		struct error *error)
{
	struct sector_map copy;
	bool marked = begin_change(unit, &copy, error) && mark_set(&copy, kind, defects, error);

	return end_change(unit, &copy, marked, error);
}

/* DEFECTS_MAX is under half the blocks, so a draw is more likely to be new than not. */
static bool mark_random(struct sector_map *map, enum defect_kind kind, uint64_t count,
			uint64_t seed, struct error *error)
{
	uint8_t *drawn = calloc(divide_up(map->blocks, CHAR_BIT), 1);
	struct random random = { seed };
	struct table added = { 0 };
	bool marked = drawn || error_no_memory(error);

	while (marked && count) {
		uint32_t lba = (uint32_t)random_below(&random, map->blocks);
		uint32_t sector = sector_map_sector_of(map, lba);
		uint8_t bit = (uint8_t)(1U << lba % CHAR_BIT);

		if (drawn[lba / CHAR_BIT] & bit || sector_map_mark(map, sector) != SECTOR_SOUND)
			continue;
		drawn[lba / CHAR_BIT] |= bit;
		marked = mark_sector(&added, map, sector, kind, error);
		count--;
	}
	free(drawn);
	return merge_marks(map, &added, marked, error);
}

static bool add_random(struct unit *unit, enum defect_kind kind, uint64_t count, uint64_t seed,
		       struct error *error)
{
	struct sector_map copy;
	bool marked = begin_change(unit, &copy, error) && has_room(&copy, count, error) &&
		      mark_random(&copy, kind, count, seed, error);

	return end_change(unit, &copy, marked, error);
}

static enum sector_mark without_primary(enum sector_mark mark)
{
	return kind_of(mark) == DEFECT_PRIMARY ? SECTOR_SOUND : mark;
}

/* A real flaw outlives its entry. */
static enum sector_mark without_grown(enum sector_mark mark)
{
	return kind_of(mark) == DEFECT_GROWN ? mark & SECTOR_FLAWED : mark;
}

static enum sector_mark without_latent(enum sector_mark mark)
{
	return kind_of(mark) == DEFECT_LATENT ? SECTOR_SOUND : mark;
}

static bool clear(struct unit *unit, enum defect_kind kind, struct error *error)
{
	static enum sector_mark (*const without[])(enum sector_mark) = {
		[DEFECT_PRIMARY] = without_primary,
		[DEFECT_GROWN] = without_grown,
		[DEFECT_LATENT] = without_latent,
	};
	struct sector_map copy;
	bool copied = begin_change(unit, &copy, error);

	if (copied)
		sector_map_remark(&copy, without[kind]);
	return end_change(unit, &copy, copied, error);
}

static bool set_lost(struct unit *unit, enum defect_kind kind, bool lost, struct error *error)
{
	(void)kind;
	(void)lost;
	return has_defect_lists(unit, error) &&
	       error_wrong_input(error, "only a SCSI disk can lose a defect list");
}

static bool list(const struct unit *unit, enum defect_kind kind, struct defect_set *defects,
		 struct error *error)
{
	const struct sector_map *map = &disc_of(unit)->sectors;

	if (!has_defect_lists(unit, error))
		return false;
	for (size_t i = 0; i < map->marks.count; i++) {
		uint32_t sector = (uint32_t)map->marks.entries[i].key;
		struct defect defect = { .form = DEFECT_AT_DISC_SECTOR,
					 .position = RAM_FIRST_SECTOR + sector };
		uint32_t lba;

		if (kind_of((enum sector_mark)map->marks.entries[i].value) != kind)
			continue;
		defect.lba = sector_map_block_at(map, sector, &lba) ? lba : DEFECT_NO_LBA;
		if (!defect_set_add(defects, defect, error))
			return false;
	}
	return true;
}

const struct defect_ops ram_defect_ops = {
	.add = add,
	.add_random = add_random,
	.clear = clear,
	.set_lost = set_lost,
	.list = list,
};

/* How far round the spiral has turned, with sectors of one length on tracks of one pitch. */
static double turn_at(double along)
{
	const double inner_mm = 24.1;
	const double outer_mm = 57.9;
	const double pitch_mm = 0.000615;
	double radius_mm = sqrt(inner_mm * inner_mm * (1 - along) + outer_mm * outer_mm * along);

	return fmod(radius_mm / pitch_mm, 1);
}

void ram_defects_survey(const struct sector_map *map, struct survey *survey)
{
	for (size_t i = 0; i < map->marks.count; i++) {
		struct entry mark = map->marks.entries[i];
		double along = (double)mark.key / RAM_SECTORS;

		survey->defect(survey, kind_of((enum sector_mark)mark.value), 0, along,
			       turn_at(along));
	}
}
