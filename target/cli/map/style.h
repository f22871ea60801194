/* The colours and shapes of a map, and text that is safe in it. */
#pragma once

#include "media/unit/survey.h"

#include <stdio.h>

#define PAPER_COLOUR "#fbfaf7"
#define INK_COLOUR "#1f2933"
#define FAINT_INK_COLOUR "#66727f"
#define LINE_COLOUR "#c5cbd3"

struct region_style {
	const char *name; /* as the survey has it */
	const char *colour;
};

/* Kinds differ in shape too, for print and for the colour-blind. */
struct defect_style {
	const char *colour;
	const char *line_cap;
	const char *dot; /* a path so short that only its caps show */
	double scale;	 /* so that the shapes look equally large */
};

extern const struct region_style region_styles[REGION_KIND_COUNT];
extern const struct defect_style defect_styles[DEFECT_KIND_COUNT];

/* Opens a <path> of dots, up to its `d="`. */
void svg_begin_dots(FILE *out, enum defect_kind kind, double width);

/* Writes UTF-8 as character data, whatever is in it. */
void svg_put_text(FILE *out, const char *text);
