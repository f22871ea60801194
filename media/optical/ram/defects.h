/* A DVD-RAM's defects as the tester names them. No other disc has any. */
#pragma once

#include "media/optical/ram/sector_map.h"
#include "media/unit/class.h"

extern const struct defect_ops ram_defect_ops;

/* Fills the empty map of a new disc. Those that are listed slip, as in a factory format. */
bool ram_defects_seed(struct sector_map *map, const struct medium_spec *spec, uint32_t blocks,
		      struct error *error);

void ram_defects_survey(const struct sector_map *map, struct survey *survey);
