/* How the library replaces a function of libc, and still reaches the one that it replaced. */
#pragma once

#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))

/*
 * Begins the definition of hook_NAME(), which programs see as NAME. The two names keep it clear of
 * the inline functions and redirections that libc's headers have for NAME.
 */
#define HOOK(type, name, parameters)                         \
	EXPORTED type hook_##name parameters __asm__(#name); \
	type hook_##name parameters

/* Exports a hook under a second name. */
#define ALIAS(name, hook) \
	EXPORTED __typeof__(hook_##hook) hook_##name __asm__(#name) __attribute__((alias(#hook)))

/* For open64() and its like. The plain form is the same function only where off_t has 64 bits. */
#if UINTPTR_MAX == UINT64_MAX
#define PLAIN_ALIAS(name, hook) ALIAS(name, hook)
#else
#define PLAIN_ALIAS(name, hook) struct unused
#endif

struct next_function {
	const char *symbol;
	void *_Atomic address;
};

void *next_function_address(struct next_function *function);

/* The function that a program would have called without this library. */
#define NEXT(name)                                                                            \
	({                                                                                    \
		__attribute__((section("next_functions"),                                     \
			       used)) static struct next_function next = { .symbol = #name }; \
		(__typeof__(&(name)))next_function_address(&next);                            \
	})

/* What a fortified function does when the caller has broken its contract. */
_Noreturn void fortify_fail(void) __asm__("__chk_fail");

/* Sets errno and returns -1. */
static inline int fail(int error)
{
	errno = error;
	return -1;
}

/* Sets errno and returns false. */
static inline bool refuse(int error)
{
	errno = error;
	return false;
}

/* Leaves errno as it is. */
void close_quietly(int fd);
