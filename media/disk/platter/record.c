/* A platter as it is saved. */
#include "media/disk/platter/fields.h"
#include "media/disk/platter/state.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

json_t *platter_save(const struct platter *platter)
{
	const struct layout *layout = &platter->map.layout;
	char geometry[GEOMETRY_TEXT_BYTES];

	geometry_describe(layout->geometry, geometry);
	return json_pack("{s:s, s:I, s:i, s:b, s:b, s:I, s:I, s:o, s:o, s:o, s:o, s:o}", //
			 "geometry", geometry,						 //
			 "capacity", (json_int_t)layout->geometry->capacity_bytes,	 //
			 "block_size", (int)layout->block_bytes,			 //
			 "primary_lost", platter->lost[DEFECT_PRIMARY],			 //
			 "grown_lost", platter->lost[DEFECT_GROWN],			 //
			 "certified", (json_int_t)platter->report.certified,		 //
			 "moved", (json_int_t)platter->report.moved,			 //
			 "defects", table_pack(&platter->defects),			 //
			 "slips", table_pack(&platter->map.slips),			 //
			 "moves", table_pack(&platter->map.moves),			 //
			 "marks", table_pack(&platter->marks),				 //
			 "pending", table_pack(&platter->pending));
}

static bool load_layout(struct layout *layout, const struct geometry *geometry,
			const json_t *record, struct error *error)
{
	const char *saved = json_string_value(json_object_get(record, "geometry"));
	char wanted[GEOMETRY_TEXT_BYTES];
	uint64_t capacity_bytes;
	uint64_t block_bytes;

	if (!saved)
		return field_is_damaged("geometry", error);
	if (!field_number(record, "capacity", CAPACITY_MAX_BYTES, &capacity_bytes, error) ||
	    !field_number(record, "block_size", BLOCK_MAX_BYTES, &block_bytes, error))
		return false;
	geometry_describe(geometry, wanted);
	if (capacity_bytes && capacity_bytes != geometry->capacity_bytes)
		return error_wrong_input(error, "the saved disk has capacity=%" PRIu64,
					 capacity_bytes);
	if (capacity_bytes != geometry->capacity_bytes || strcmp(saved, wanted) != 0)
		return error_wrong_input(error, "the saved disk has the geometry %s", saved);
	return (block_bytes >= BASE_BLOCK_BYTES &&
		layout_init(layout, geometry, (uint32_t)block_bytes)) ||
	       field_is_damaged("block_size", error);
}

static bool check_defects(const struct platter *platter, struct error *error)
{
	for (size_t i = 0; i < platter->defects.count; i++) {
		struct entry defect = platter->defects.entries[i];
		uint64_t turn = defect.value >> TURN_SHIFT;

		if (!layout_has_place(&platter->map.layout, defect.key) ||
		    !(defect.value & (IN_A_LIST | IS_FLAW)) || (turn && !(defect.value & IN_GROWN)))
			return field_is_damaged("defects", error);
	}
	for (size_t i = 0; i < platter->marks.count; i++) {
		struct entry mark = platter->marks.entries[i];

		if (mark.key >= platter_blocks(platter) ||
		    (mark.value != BLOCK_SPOILED && mark.value != BLOCK_FLAGGED))
			return field_is_damaged("marks", error);
	}
	return true;
}

static bool load_moves(struct block_map *map, const json_t *record, struct error *error)
{
	struct table moves = { 0 };
	bool loaded = field_table(record, "moves", MAP_MAX_ENTRIES, &moves, error) &&
		      (map_move(map, &moves) || error_no_memory(error));

	table_release(&moves);
	return loaded;
}

static bool load(struct platter *platter, const struct geometry *geometry, const json_t *record,
		 struct error *error)
{
	struct block_map *map = &platter->map;

	if (!load_layout(&map->layout, geometry, record, error) ||
	    !field_flag(record, "primary_lost", &platter->lost[DEFECT_PRIMARY], error) ||
	    !field_flag(record, "grown_lost", &platter->lost[DEFECT_GROWN], error) ||
	    !field_number(record, "certified", DEFECTS_MAX, &platter->report.certified, error) ||
	    !field_number(record, "moved", MAP_MAX_ENTRIES, &platter->report.moved, error) ||
	    !field_table(record, "defects", DEFECTS_MAX, &platter->defects, error) ||
	    !field_table(record, "slips", MAP_MAX_ENTRIES, &map->slips, error) ||
	    !load_moves(map, record, error) ||
	    !field_table(record, "marks", DEFECTS_MAX, &platter->marks, error) ||
	    !field_table(record, "pending", DEFECTS_MAX, &platter->pending, error) ||
	    !check_defects(platter, error))
		return false;
	if (!map_is_consistent(map))
		return error_set(error, "the disk's block map is damaged");
	return platter_refresh(platter) || error_no_memory(error);
}

struct platter *platter_load(const struct geometry *geometry, const json_t *record,
			     struct error *error)
{
	struct platter *platter = calloc(1, sizeof(*platter));

	if (platter ? load(platter, geometry, record, error) : error_no_memory(error))
		return platter;
	platter_destroy(platter);
	return NULL;
}
