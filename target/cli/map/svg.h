/* Draws the daemon's survey of a medium as an SVG picture. */
#pragma once

#include <jansson.h>
#include <stdio.h>

enum {
	/* About 15 bytes each. The daemon merges neighbours until there are no more. */
	MAP_MAX_MARKS = 6000,
};

void map_draw(FILE *out, const json_t *survey);
