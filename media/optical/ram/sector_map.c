#include "media/optical/ram/sector_map.h"

#include "sense/bytes.h"

bool sector_map_copy(struct sector_map *copy, const struct sector_map *map)
{
	*copy = (struct sector_map){ .blocks = map->blocks, .spares_used = map->spares_used };
	return pair_table_copy(&copy->marks, &map->marks) &&
	       pair_table_copy(&copy->slipped, &map->slipped) &&
	       pair_table_copy(&copy->moved, &map->moved);
}

void sector_map_release(struct sector_map *map)
{
	pair_table_release(&map->marks);
	pair_table_release(&map->slipped);
	pair_table_release(&map->moved);
	pair_table_release(&map->held);
	pair_table_release(&map->unreadable);
}

void sector_map_adopt(struct sector_map *map, struct sector_map *copy, bool succeeded)
{
	if (succeeded) {
		sector_map_release(map);
		*map = *copy;
	} else {
		sector_map_release(copy);
	}
}

/* A slot is a place among the sectors that were not slipped. */
static uint32_t sector_of_slot(const struct sector_map *map, uint32_t slot)
{
	size_t low = 0;
	size_t high = map->slipped.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (map->slipped.pairs[middle].key - middle <= slot)
			low = middle + 1;
		else
			high = middle;
	}
	return slot + (uint32_t)low;
}

static uint32_t primary_spares(const struct sector_map *map)
{
	return RAM_PRIMARY_SPARES - (uint32_t)map->slipped.count;
}

static uint32_t all_spares(const struct sector_map *map)
{
	return primary_spares(map) + RAM_MAX_BLOCKS - map->blocks;
}

/* Supplementary spares are taken from the rim inwards, so that their area can grow. */
static uint32_t sector_of_spare(const struct sector_map *map, uint32_t spare)
{
	uint32_t primary = primary_spares(map);

	return sector_of_slot(
		map, spare < primary ? spare : primary + RAM_MAX_BLOCKS - 1 - (spare - primary));
}

uint32_t sector_map_sector_of(const struct sector_map *map, uint32_t lba)
{
	const struct pair *moved = pair_table_find(&map->moved, lba);

	return moved ? moved->value : sector_of_slot(map, primary_spares(map) + lba);
}

bool sector_map_block_at(const struct sector_map *map, uint32_t sector, uint32_t *lba)
{
	const struct pair *held = pair_table_find(&map->held, sector);
	uint32_t slot = sector - (uint32_t)pair_table_seek(&map->slipped, sector);

	/* A slot among the primary spares wraps to a block that no disc has. */
	*lba = held ? held->value : slot - primary_spares(map);
	return *lba < map->blocks && sector_map_sector_of(map, *lba) == sector;
}

enum sector_mark sector_map_mark(const struct sector_map *map, uint32_t sector)
{
	const struct pair *mark = pair_table_find(&map->marks, sector);

	return mark ? mark->value : SECTOR_SOUND;
}

bool sector_map_is_readable(const struct sector_map *map, uint32_t lba, uint32_t *until)
{
	const struct pair_table *bad = &map->unreadable;
	size_t at = pair_table_seek(bad, lba);

	*until = at < bad->count ? bad->pairs[at].key : UINT32_MAX;
	if (*until > lba)
		return true;
	for (; at < bad->count && bad->pairs[at].key == *until; at++)
		++*until;
	return false;
}

struct spare_counts sector_map_spares(const struct sector_map *map)
{
	struct spare_counts counts = { .supplementary = RAM_MAX_BLOCKS - map->blocks };

	for (uint32_t spare = map->spares_used; spare < all_spares(map); spare++) {
		if (sector_map_mark(map, sector_of_spare(map, spare)) & SECTOR_LIST)
			continue;
		if (spare < primary_spares(map))
			counts.free_primary++;
		else
			counts.free_supplementary++;
	}
	return counts;
}

void sector_map_remark(struct sector_map *map, enum sector_mark (*becomes)(enum sector_mark))
{
	size_t kept = 0;

	for (size_t i = 0; i < map->marks.count; i++) {
		struct pair mark = map->marks.pairs[i];

		mark.value = becomes(mark.value);
		if (mark.value != SECTOR_SOUND)
			map->marks.pairs[kept++] = mark;
	}
	pair_table_cut(&map->marks, kept);
}

static bool index_spares(struct sector_map *map)
{
	pair_table_sort(&map->moved);
	pair_table_cut(&map->moved, pair_table_seek(&map->moved, map->blocks));
	pair_table_cut(&map->held, 0);
	for (size_t i = 0; i < map->moved.count; i++)
		if (!pair_table_put(&map->held, map->moved.pairs[i].value, map->moved.pairs[i].key))
			return false;
	pair_table_sort(&map->held);
	return true;
}

static enum map_result move_to_spare(struct sector_map *map, uint32_t lba)
{
	while (map->spares_used < all_spares(map)) {
		uint32_t sector = sector_of_spare(map, map->spares_used++);

		if (sector_map_mark(map, sector) == SECTOR_SOUND)
			return pair_table_put(&map->moved, lba, sector) ? MAP_CHANGED
									: MAP_NO_MEMORY;
	}
	return MAP_NO_SPARE;
}

enum map_result sector_map_settle(struct sector_map *map)
{
	enum map_result result = index_spares(map) ? MAP_CHANGED : MAP_NO_MEMORY;

	pair_table_sort(&map->marks);
	pair_table_cut(&map->unreadable, 0);
	for (size_t i = 0; i < map->marks.count && result == MAP_CHANGED; i++) {
		struct pair mark = map->marks.pairs[i];
		uint32_t lba;

		if (!sector_map_block_at(map, mark.key, &lba))
			continue;
		if (mark.value & SECTOR_LIST)
			result = move_to_spare(map, lba);
		else if (!pair_table_put(&map->unreadable, lba, mark.key))
			result = MAP_NO_MEMORY;
	}
	pair_table_sort(&map->unreadable);
	return result == MAP_CHANGED && !index_spares(map) ? MAP_NO_MEMORY : result;
}

enum map_result sector_map_lay_out(struct sector_map *map, uint32_t blocks)
{
	map->blocks = blocks;
	map->spares_used = 0;
	pair_table_cut(&map->moved, 0);
	pair_table_cut(&map->slipped, 0);
	pair_table_sort(&map->marks);
	/* Once the primary spares are gone, the rest is replaced from the supplementary ones. */
	for (size_t i = 0; i < map->marks.count && primary_spares(map); i++)
		if (map->marks.pairs[i].value & SECTOR_LIST &&
		    !pair_table_put(&map->slipped, map->marks.pairs[i].key, 0))
			return MAP_NO_MEMORY;
	return sector_map_settle(map);
}

static bool is_within(const struct pair_table *table, uint32_t keys, uint32_t values)
{
	for (size_t i = 0; i < table->count; i++)
		if (table->pairs[i].key >= keys || table->pairs[i].value >= values)
			return false;
	return table->sorted == table->count;
}

bool sector_map_is_sound(const struct sector_map *map)
{
	for (size_t i = 0; i < map->marks.count; i++)
		if (map->marks.pairs[i].value == SECTOR_SOUND ||
		    (map->marks.pairs[i].value & SECTOR_LIST) > SECTOR_IN_SDL)
			return false;
	return map->blocks && map->blocks <= RAM_MAX_BLOCKS &&
	       map->slipped.count <= RAM_PRIMARY_SPARES && map->spares_used <= all_spares(map) &&
	       is_within(&map->marks, RAM_SECTORS, SECTOR_MARK_COUNT) &&
	       is_within(&map->slipped, RAM_SECTORS, 1) &&
	       is_within(&map->moved, map->blocks, RAM_SECTORS);
}
