/*
 * When its buffer for a token cannot grow, jansson 2.14 goes on with half the token and overruns
 * the heap. If all later allocations fail too, it gives up before that.
 */
#include "media/store/json_parse.h"

static json_malloc_t usual_malloc;
static bool starved;

static void *allocate_until_starved(size_t bytes)
{
	void *memory = starved ? NULL : usual_malloc(bytes);

	starved = !memory;
	return memory;
}

json_t *json_parse(struct span text, size_t flags, json_error_t *mistake)
{
	json_free_t usual_free;

	json_get_alloc_funcs(&usual_malloc, &usual_free);
	json_set_alloc_funcs(allocate_until_starved, usual_free);
	starved = false;

	json_t *value =
		json_loadb(text.len ? (const char *)text.bytes : "", text.len, flags, mistake);

	json_set_alloc_funcs(usual_malloc, usual_free);
	return value;
}
