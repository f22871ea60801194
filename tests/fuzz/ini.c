/* The INI file. Whatever file it names holds one defect, so no file of this machine is read. */
#include "config/settings.h"
#include "tests/fuzz/support/fuzz.h"

#include <string.h>

bool read_any_file(const char *path, size_t max_bytes, uint8_t **bytes, size_t *len,
		   struct error *error) __asm__("__wrap_file_read");

bool read_any_file(const char *path, size_t max_bytes, uint8_t **bytes, size_t *len,
		   struct error *error)
{
	(void)path;
	(void)max_bytes;
	*bytes = (uint8_t *)strdup("7\n");
	*len = 2;
	return *bytes || error_no_memory(error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct settings settings;
	struct error error = { 0 };

	if (settings_read(&settings, (struct span){ data, size }, NULL, &error)) {
		fuzz_require(settings.drive_count > 0 && settings.drive_count <= DRIVES_MAX);
		settings_release(&settings);
	} else {
		fuzz_require(error.wrong_input && error.text[0]);
	}
	return 0;
}
