/* A sorted array that maps one number to another, and is changed in batches. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct pair {
	uint32_t key;
	uint32_t value;
};

/* All zeros is an empty table. */
struct pair_table {
	struct pair *pairs;
	size_t count;
	size_t sorted; /* look-ups see only so many pairs */
	size_t capacity;
};

/* The index of the first pair whose key is not below `key`. */
size_t pair_table_seek(const struct pair_table *table, uint32_t key);

/* NULL if there is none. */
const struct pair *pair_table_find(const struct pair_table *table, uint32_t key);

/*
 * A new key may not be seen until the table is sorted, and must have one value until then. This and
 * the next return false if memory runs out.
 */
bool pair_table_put(struct pair_table *table, uint32_t key, uint32_t value);
bool pair_table_copy(struct pair_table *copy, const struct pair_table *table);

void pair_table_sort(struct pair_table *table);

/* Keeps the first `count` pairs of a sorted table. */
void pair_table_cut(struct pair_table *table, size_t count);

void pair_table_release(struct pair_table *table);
