#include "media/unit/defect.h"

#include <stdlib.h>

static const char *const kind_names[DEFECT_KIND_COUNT] = {
	[DEFECT_PRIMARY] = "primary",
	[DEFECT_GROWN] = "grown",
	[DEFECT_LATENT] = "latent",
};

const char *defect_kind_name(enum defect_kind kind)
{
	return kind_names[kind];
}

bool defect_set_add(struct defect_set *set, struct defect defect, struct error *error)
{
	if (set->count == DEFECTS_MAX)
		return error_wrong_input(error, "more than %d defects, which is the limit",
					 DEFECTS_MAX);
	if (set->count == set->capacity) {
		const size_t capacity = set->capacity ? 2 * set->capacity : 16;
		struct defect *entries = reallocarray(set->entries, capacity, sizeof(*entries));

		if (!entries)
			return error_no_memory(error);
		set->entries = entries;
		set->capacity = capacity;
	}
	set->entries[set->count++] = defect;
	return true;
}

void defect_set_release(struct defect_set *set)
{
	free(set->entries);
	free(set->source);
	*set = (struct defect_set){ 0 };
}

bool defect_set_blame(const struct defect_set *set, size_t index, struct error *error)
{
	if (set->source && set->entries[index].line)
		return error_prefix(error, "%s:%u", set->source, set->entries[index].line);
	return false;
}
