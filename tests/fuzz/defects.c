/* Defect files. The first byte picks the options, and each entry must read back as it prints. */
#include "config/defects.h"

#include "tests/fuzz/support/fuzz.h"

#include <string.h>

static void check_round_trip(const struct defect *defect)
{
	struct defect_text text = defect_text(defect);
	struct defect parsed;
	struct error error;

	fuzz_require(defect_parse(text.text, &parsed, &error));

	struct defect_text again = defect_text(&parsed);

	fuzz_require(parsed.form == defect->form && strcmp(again.text, text.text) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint32_t units[] = { 0, 512, 1024, 4096 };
	static const uint32_t block_sizes[] = { 0, 520, 2048, 4096 };
	struct span input = { data, size };
	uint8_t choice = span_u8(input, 0);
	struct defect_options options = {
		.kind = (choice & 3) % DEFECT_KIND_COUNT,
		.position = (choice >> 2 & 3) % (POSITION_BYTES_FROM_INDEX + 1),
		.unit_bytes = units[choice >> 4 & 3],
		.drive_block_bytes = block_sizes[choice >> 6],
	};
	struct defect_set set = { 0 };
	struct error error = { 0 };

	if (!defects_read(span_slice(input, 1, size), "input", &options, &set, NULL, &error))
		fuzz_require(error.wrong_input && error.text[0] && set.count == 0);
	for (size_t i = 0; i < set.count; i++)
		check_round_trip(&set.entries[i]);
	defect_set_release(&set);
	return 0;
}
