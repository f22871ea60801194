#include "media/optical/ram/sector_map.h"

#include "sense/bytes.h"

bool sector_map_copy(struct sector_map *copy, const struct sector_map *map)
{
	*copy = (struct sector_map){ .blocks = map->blocks, .spares_used = map->spares_used };
	return table_copy(&copy->marks, &map->marks) && table_copy(&copy->slipped, &map->slipped) &&
	       table_copy(&copy->moved, &map->moved) && table_copy(&copy->held, &map->held) &&
	       table_copy(&copy->unreadable, &map->unreadable);
}

void sector_map_release(struct sector_map *map)
{
	table_release(&map->marks);
	table_release(&map->slipped);
	table_release(&map->moved);
	table_release(&map->held);
	table_release(&map->unreadable);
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

		if (map->slipped.entries[middle].key - middle <= slot)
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
	const struct entry *moved = table_find(&map->moved, lba);

	return moved ? (uint32_t)moved->value : sector_of_slot(map, primary_spares(map) + lba);
}

bool sector_map_block_at(const struct sector_map *map, uint32_t sector, uint32_t *lba)
{
	const struct entry *held = table_find(&map->held, sector);
	uint32_t slot = sector - (uint32_t)table_rank(&map->slipped, sector);

	/* A slot among the primary spares wraps to a block that no disc has. */
	*lba = held ? (uint32_t)held->value : slot - primary_spares(map);
	return *lba < map->blocks && sector_map_sector_of(map, *lba) == sector;
}

enum sector_mark sector_map_mark(const struct sector_map *map, uint32_t sector)
{
	const struct entry *mark = table_find(&map->marks, sector);

	return mark ? (enum sector_mark)mark->value : SECTOR_SOUND;
}

bool sector_map_is_readable(const struct sector_map *map, uint32_t lba, uint32_t *until)
{
	const struct table *bad = &map->unreadable;
	size_t at = table_rank(bad, lba);

	*until = at < bad->count ? (uint32_t)bad->entries[at].key : UINT32_MAX;
	if (*until > lba)
		return true;
	for (; at < bad->count && bad->entries[at].key == *until; at++)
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
		struct entry mark = map->marks.entries[i];

		mark.value = becomes((enum sector_mark)mark.value);
		if (mark.value != SECTOR_SOUND)
			map->marks.entries[kept++] = mark;
	}
	map->marks.count = kept;
}

/* Notes in `held` where the blocks of `moved` now lie. */
static bool hold(struct sector_map *map, const struct table *moved)
{
	struct table held = { 0 };
	bool done = true;

	for (size_t i = 0; done && i < moved->count; i++)
		done = table_append(&held, moved->entries[i].value, moved->entries[i].key);
	table_sort(&held, NULL);
	done = done && table_merge(&map->held, &held, NULL);
	table_release(&held);
	return done;
}

static bool take_spare(struct sector_map *map, uint64_t *sector)
{
	while (map->spares_used < all_spares(map)) {
		*sector = sector_of_spare(map, map->spares_used++);
		if (!table_find(&map->marks, *sector))
			return true;
	}
	return false;
}

/* Gives a spare to each key of `blocks`, in the order in which they were appended. */
static enum map_result move_to_spares(struct sector_map *map, struct table *blocks)
{
	for (size_t i = 0; i < blocks->count; i++)
		if (!take_spare(map, &blocks->entries[i].value))
			return MAP_NO_SPARE;
	table_sort(blocks, NULL);
	return table_merge(&map->moved, blocks, NULL) && hold(map, blocks) ? MAP_CHANGED
									   : MAP_NO_MEMORY;
}

enum map_result sector_map_settle(struct sector_map *map)
{
	struct table homeless = { 0 };
	enum map_result result;
	bool noted = true;

	table_remove(&map->moved, map->blocks, UINT64_MAX);
	map->unreadable.count = 0;
	for (size_t i = 0; noted && i < map->marks.count; i++) {
		struct entry mark = map->marks.entries[i];
		uint32_t lba;

		if (sector_map_block_at(map, (uint32_t)mark.key, &lba))
			noted = table_append(mark.value & SECTOR_LIST ? &homeless
								      : &map->unreadable,
					     lba, mark.key);
	}
	table_sort(&map->unreadable, NULL);
	result = noted ? move_to_spares(map, &homeless) : MAP_NO_MEMORY;
	table_release(&homeless);
	return result;
}

enum map_result sector_map_replace(struct sector_map *map, uint32_t lba, uint32_t count)
{
	struct table *bad = &map->unreadable;
	size_t end = table_rank(bad, lba + count);
	struct table homeless = { 0 };
	enum map_result result;
	bool noted = true;

	for (size_t i = table_rank(bad, lba); noted && i < end; i++)
		noted = table_put(&map->marks, bad->entries[i].value,
				  SECTOR_FLAWED | SECTOR_IN_SDL) &&
			table_append(&homeless, bad->entries[i].key, 0);
	table_remove(bad, lba, lba + count);
	result = noted ? move_to_spares(map, &homeless) : MAP_NO_MEMORY;
	table_release(&homeless);
	return result;
}

enum map_result sector_map_lay_out(struct sector_map *map, uint32_t blocks)
{
	map->blocks = blocks;
	map->spares_used = 0;
	map->moved.count = map->held.count = map->slipped.count = 0;
	/* Once the primary spares are gone, the rest is replaced from the supplementary ones. */
	for (size_t i = 0; i < map->marks.count && primary_spares(map); i++)
		if (map->marks.entries[i].value & SECTOR_LIST &&
		    !table_append(&map->slipped, map->marks.entries[i].key, 0))
			return MAP_NO_MEMORY;
	return sector_map_settle(map);
}

static bool is_within(const struct table *table, uint32_t keys, uint32_t values)
{
	for (size_t i = 0; i < table->count; i++)
		if (table->entries[i].key >= keys || table->entries[i].value >= values)
			return false;
	return true;
}

bool sector_map_is_sound(const struct sector_map *map)
{
	for (size_t i = 0; i < map->marks.count; i++)
		if (map->marks.entries[i].value == SECTOR_SOUND ||
		    (map->marks.entries[i].value & SECTOR_LIST) > SECTOR_IN_SDL)
			return false;
	return map->blocks && map->blocks <= RAM_MAX_BLOCKS &&
	       map->slipped.count <= RAM_PRIMARY_SPARES && map->spares_used <= all_spares(map) &&
	       is_within(&map->marks, RAM_SECTORS, SECTOR_MARK_COUNT) &&
	       is_within(&map->slipped, RAM_SECTORS, 1) &&
	       is_within(&map->moved, map->blocks, RAM_SECTORS);
}

enum map_result sector_map_complete(struct sector_map *map)
{
	return hold(map, &map->moved) ? sector_map_settle(map) : MAP_NO_MEMORY;
}
