#include "media/optical/ram/pair_table.h"

#include <stdlib.h>
#include <string.h>

size_t pair_table_seek(const struct pair_table *table, uint32_t key)
{
	size_t low = 0;
	size_t high = table->sorted;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (table->pairs[middle].key < key)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

const struct pair *pair_table_find(const struct pair_table *table, uint32_t key)
{
	size_t at = pair_table_seek(table, key);

	return at < table->sorted && table->pairs[at].key == key ? &table->pairs[at] : NULL;
}

static bool reserve(struct pair_table *table, size_t capacity)
{
	struct pair *pairs = reallocarray(table->pairs, capacity, sizeof(*pairs));

	if (!pairs)
		return false;
	table->pairs = pairs;
	table->capacity = capacity;
	return true;
}

bool pair_table_put(struct pair_table *table, uint32_t key, uint32_t value)
{
	const struct pair *old = pair_table_find(table, key);

	if (old) {
		table->pairs[old - table->pairs].value = value;
		return true;
	}
	if (table->count == table->capacity && !reserve(table, 2 * table->capacity + 16))
		return false;
	/* Pairs that come in order need no sorting. */
	if (table->sorted == table->count &&
	    (!table->count || table->pairs[table->count - 1].key < key))
		table->sorted++;
	table->pairs[table->count++] = (struct pair){ key, value };
	return true;
}

bool pair_table_copy(struct pair_table *copy, const struct pair_table *table)
{
	*copy = (struct pair_table){ 0 };
	if (!table->count)
		return true;
	if (!reserve(copy, table->count))
		return false;
	memcpy(copy->pairs, table->pairs, table->count * sizeof(*table->pairs));
	copy->count = table->count;
	copy->sorted = table->sorted;
	return true;
}

static int compare_keys(const void *left, const void *right)
{
	uint32_t a = ((const struct pair *)left)->key;
	uint32_t b = ((const struct pair *)right)->key;

	return (a > b) - (a < b);
}

void pair_table_sort(struct pair_table *table)
{
	size_t kept = 1;

	if (table->sorted == table->count)
		return;
	qsort(table->pairs, table->count, sizeof(*table->pairs), compare_keys);
	for (size_t i = 1; i < table->count; i++)
		if (table->pairs[i].key != table->pairs[kept - 1].key)
			table->pairs[kept++] = table->pairs[i];
	pair_table_cut(table, kept);
}

void pair_table_cut(struct pair_table *table, size_t count)
{
	table->count = count;
	table->sorted = count;
}

void pair_table_release(struct pair_table *table)
{
	free(table->pairs);
	*table = (struct pair_table){ 0 };
}
