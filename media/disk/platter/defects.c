/* A platter's one table of defects, which holds the P list, the G list and the latent flaws. */
#include "media/disk/platter/listing.h"
#include "media/disk/platter/state.h"

static bool is_of_kind(uint64_t bits, enum defect_kind kind)
{
	if (kind == DEFECT_LATENT)
		return !(bits & IN_A_LIST);
	return bits & (kind == DEFECT_PRIMARY ? IN_PRIMARY : IN_GROWN);
}

struct run defects_spoiled(const struct platter *platter, struct entry defect)
{
	return layout_spoiled(&platter->map.layout, defect.key, defect.value & IS_POINT);
}

/* The indexes of the defects that begin in a sector's stretch of its track. */
static struct run defects_near(const struct platter *platter, uint64_t sector)
{
	const struct layout *layout = &platter->map.layout;
	uint64_t first = layout_place_of(layout, sector) - SECTOR_LEAD_BYTES;
	uint64_t end = first + layout->block_bytes + SECTOR_OVERHEAD_BYTES;

	return (struct run){ table_rank(&platter->defects, first),
			     table_rank(&platter->defects, end) };
}

static bool spoils_any(const struct platter *platter, struct entry defect)
{
	struct run sectors = defects_spoiled(platter, defect);

	return sectors.first < sectors.end;
}

bool defects_spoil_sector(const struct platter *platter, uint64_t sector)
{
	struct run near = defects_near(platter, sector);
	uint32_t track = place_track(layout_place_of(&platter->map.layout, sector));

	for (uint64_t i = near.first; i < near.end; i++)
		if (spoils_any(platter, platter->defects.entries[i]))
			return true;
	return table_find(&platter->defects, place_at(track, WHOLE_TRACK));
}

uint64_t defects_next_grown(struct platter *platter)
{
	return ++platter->last_turn << TURN_SHIFT | IN_GROWN;
}

bool defects_grow(struct platter *platter, uint64_t place, struct table *batch)
{
	struct run sectors = layout_spoiled(&platter->map.layout, place, false);
	uint64_t grown = defects_next_grown(platter);
	size_t count = batch->count;

	/* Defects that the sector already has are the ones to list, or they would stay latent. */
	if (place_offset(place) != WHOLE_TRACK && sectors.first < sectors.end) {
		struct run near = defects_near(platter, sectors.first);

		for (uint64_t i = near.first; i < near.end; i++) {
			struct entry defect = platter->defects.entries[i];

			if (spoils_any(platter, defect) &&
			    !table_append(batch, defect.key, grown | (defect.value & IS_POINT)))
				return false;
		}
	}
	return batch->count > count || table_append(batch, place, grown);
}

/* A defect that is named again keeps its first turn, and the wider of its two extents. */
static uint64_t combine(uint64_t first, uint64_t second)
{
	uint64_t turn = (first & IN_GROWN ? first : second) >> TURN_SHIFT;

	return turn << TURN_SHIFT | ((first | second) & (IN_A_LIST | IS_FLAW)) |
	       (first & second & IS_POINT);
}

enum platter_result defects_enter(struct platter *platter, struct table *batch)
{
	table_sort(batch, combine);

	bool merged = table_merge(&platter->defects, batch, combine);

	return platter->defects.count > DEFECTS_MAX ? PLATTER_NO_SPARE : unless_no_memory(merged);
}

void defects_erase(struct platter *platter, enum defect_kind kind)
{
	struct table *defects = &platter->defects;
	size_t kept = 0;

	for (size_t i = 0; i < defects->count; i++) {
		struct entry defect = defects->entries[i];

		if (kind == DEFECT_GROWN)
			defect.value &= FLAW_BITS | IS_POINT;
		else if (is_of_kind(defect.value, kind))
			defect.value &= ~(uint64_t)FLAW_BITS;
		if (defect.value & (IN_A_LIST | IS_FLAW))
			defects->entries[kept++] = defect;
	}
	defects->count = kept;
}

bool defects_blocks_on(const struct platter *platter, const struct table *defects, uint64_t bits,
		       struct table *runs)
{
	for (size_t i = 0; i < defects->count; i++)
		if (defects->entries[i].value & bits &&
		    !map_blocks_on(&platter->map, defects_spoiled(platter, defects->entries[i]),
				   runs))
			return false;
	runs_sort(runs);
	return true;
}

bool listing_next(struct listing *listing, struct listed_defect *defect)
{
	const struct table *defects = &listing->platter->defects;

	while (listing->next < defects->count) {
		struct entry entry = defects->entries[listing->next++];

		if (!is_of_kind(entry.value, listing->kind))
			continue;

		struct run sectors = defects_spoiled(listing->platter, entry);

		*defect = (struct listed_defect){
			.place = entry.key,
			.sectors = sectors,
			.turn = entry.value >> TURN_SHIFT,
		};
		if (sectors.first < sectors.end) {
			defect->repeats = sectors.first == listing->last_spoiled.first &&
					  sectors.end == listing->last_spoiled.end;
			listing->last_spoiled = sectors;
		}
		return true;
	}
	return false;
}

struct defect listing_name(const struct platter *platter, const struct listed_defect *defect)
{
	const struct layout *layout = &platter->map.layout;
	struct defect name = {
		.form = DEFECT_AT_OFFSET,
		.cylinder = place_track(defect->place) / layout->geometry->heads,
		.head = place_track(defect->place) % layout->geometry->heads,
		.position = place_offset(defect->place),
		.lba = DEFECT_NO_LBA,
	};

	if (name.position == WHOLE_TRACK) {
		name.form = DEFECT_WHOLE_TRACK;
	} else if (defect->sectors.first < defect->sectors.end) {
		struct run as_point = layout_spoiled(layout, defect->place, true);

		name.lba = map_block_on(&platter->map, defect->sectors.first);
		if (layout_place_of(layout, defect->sectors.first) == defect->place ||
		    as_point.first == as_point.end) {
			name.form = DEFECT_AT_SECTOR;
			name.position = layout_sector_in_track(layout, defect->place);
		}
	}
	return name;
}
