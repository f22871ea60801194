#include "target/cli/map/style.h"

#include <string.h>

const struct region_style region_styles[REGION_KIND_COUNT] = {
	[REGION_UNFORMATTED] = { "unformatted", "#e9e7e1" },
	[REGION_FORMATTED] = { "formatted", "#c9e0f0" },
	[REGION_WRITTEN] = { "written", "#7fb5dc" },
	[REGION_SPARE] = { "spare", "#74c593" },
};

const struct defect_style defect_styles[DEFECT_KIND_COUNT] = {
	[DEFECT_PRIMARY] = { "#27364b", "square", "h.01", 0.85 },
	[DEFECT_GROWN] = { "#d92d3a", "round", "h.01", 1.0 },
	[DEFECT_LATENT] = { "#e88a00", "square", "l.01.01", 0.85 },
};

void svg_begin_dots(FILE *out, enum defect_kind kind, double width)
{
	const struct defect_style *style = &defect_styles[kind];

	fprintf(out,
		"<path class=\"%s\" stroke=\"%s\" stroke-linecap=\"%s\" stroke-width=\"%.1f\" d=\"",
		defect_kind_name(kind), style->colour, style->line_cap, width * style->scale);
}

void svg_put_text(FILE *out, const char *text)
{
	for (; *text; text++) {
		/* XML has no way to write U+FFFE, U+FFFF or most control characters. */
		if (strncmp(text, "\xef\xbf\xbe", 3) == 0 ||
		    strncmp(text, "\xef\xbf\xbf", 3) == 0) {
			fputc('?', out);
			text += 2;
		} else if (strchr("<>&\"'", *text)) {
			fprintf(out, "&#%d;", *text);
		} else {
			fputc((unsigned char)*text < ' ' ? '?' : *text, out);
		}
	}
}
