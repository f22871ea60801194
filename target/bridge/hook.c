/* Finds the functions that the hooks replace. */
#include "target/bridge/hook.h"

#include <dlfcn.h>
#include <unistd.h>

/* The linker gathers the record of every NEXT() between these two. */
extern struct next_function next_functions_begin[] __asm__("__start_next_functions");
extern struct next_function next_functions_end[] __asm__("__stop_next_functions");

void *next_function_address(struct next_function *function)
{
	void *address = atomic_load_explicit(&function->address, memory_order_relaxed);

	if (!address) {
		address = dlsym(RTLD_NEXT, function->symbol);
		atomic_store_explicit(&function->address, address, memory_order_relaxed);
	}
	return address;
}

/* A hook may run in a signal handler, where dlsym() may not. */
__attribute__((constructor)) static void find_next_functions(void)
{
	for (struct next_function *next = next_functions_begin; next != next_functions_end; next++)
		next_function_address(next);
}

void close_quietly(int fd)
{
	int error = errno;

	close(fd);
	errno = error;
}

/* ASan refuses to start behind a preloaded library, lest that replace malloc(). Ours does not. */
HOOK(const char *, __asan_default_options, (void))
{
	return "verify_asan_link_order=0";
}
