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

#define WRAP(name, parameters, arguments)                         \
	void *real_##name parameters __asm__("__real_" #name);    \
	void *wrapped_##name parameters __asm__("__wrap_" #name); \
	void *wrapped_##name parameters                           \
	{                                                         \
		return fails() ? NULL : real_##name arguments;    \
	}

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(strdup, (const char *text), (text))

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
