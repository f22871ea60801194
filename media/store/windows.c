#include "media/store/windows.h"

#include "sense/bytes.h"

#include <sys/mman.h>
#include <unistd.h>

enum {
	WINDOW_BYTES = 256 << 20,
	VIEW_MAX_PAGES = 1024,
};

static void unmap(struct window *window)
{
	if (window->bytes)
		munmap(window->bytes, WINDOW_BYTES);
	*window = (struct window){ 0 };
}

static struct window *find_or_map(struct windows *windows, int handle, uint64_t offset)
{
	struct window *least_used = windows->all;

	for (struct window *window = windows->all; window < windows->all + WINDOW_COUNT; window++) {
		if (window->bytes && window->handle == handle && window->offset == offset)
			return window;
		if (window->last_use < least_used->last_use)
			least_used = window;
	}
	unmap(least_used);

	uint8_t *bytes = mmap(NULL, WINDOW_BYTES, PROT_READ, MAP_SHARED, handle, (off_t)offset);

	if (bytes == MAP_FAILED)
		return NULL;
	*least_used = (struct window){ .bytes = bytes, .handle = handle, .offset = offset };
	return least_used;
}

static bool is_resident(const struct window *window, size_t within, size_t len)
{
	size_t page_bytes = (size_t)getpagesize();
	size_t skew = within % page_bytes;
	size_t pages = divide_up(skew + len, page_bytes);
	uint8_t states[VIEW_MAX_PAGES];

	if (pages > VIEW_MAX_PAGES ||
	    mincore(window->bytes + within - skew, skew + len, states) < 0)
		return false;
	for (size_t i = 0; i < pages; i++)
		if (!(states[i] & 1))
			return false;
	return true;
}

const uint8_t *windows_view(struct windows *windows, int handle, size_t len, uint64_t offset)
{
	size_t within = offset % WINDOW_BYTES;
	struct window *window = range_fits(within, len, WINDOW_BYTES)
					? find_or_map(windows, handle, offset - within)
					: NULL;

	if (!window)
		return NULL;
	window->last_use = ++windows->uses;
	return is_resident(window, within, len) ? window->bytes + within : NULL;
}

void windows_forget(struct windows *windows, int handle)
{
	for (size_t i = 0; i < WINDOW_COUNT; i++)
		if (windows->all[i].handle == handle)
			unmap(&windows->all[i]);
}
