/* The linker's --wrap sends the product's allocations here, so that a test can fail one. */
#include "tests/support/test.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>

static unsigned countdown;
static bool has_failed;

static bool fails(void)
{
	if (countdown == 0 || --countdown > 0)
		return false;
	errno = ENOMEM;
	return has_failed = true;
}

#define WRAP(type, name, parameters, arguments)                   \
	type *real_##name parameters __asm__("__real_" #name);    \
	type *wrapped_##name parameters __asm__("__wrap_" #name); \
	type *wrapped_##name parameters                           \
	{                                                         \
		return fails() ? NULL : real_##name arguments;    \
	}

WRAP(void, malloc, (size_t size), (size))
WRAP(void, calloc, (size_t count, size_t size), (count, size))
WRAP(void, realloc, (void *old, size_t size), (old, size))
WRAP(void, reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(char, strdup, (const char *text), (text))

void test_fail_allocation(unsigned nth)
{
	json_set_alloc_funcs(wrapped_malloc, free);
	countdown = nth;
	has_failed = has_failed && nth == 0;
}

bool test_allocation_failed(void)
{
	return has_failed;
}
