/* Tables whose header row names the columns. */
#pragma once

#include "config/defects/reader.h"

enum header_verdict {
	HEADER_NONE,
	HEADER_FOUND,
	HEADER_WRONG,
};

/* Fills in the table only if the line is a header. */
enum header_verdict table_read_header(struct table *table, const char *line, struct error *error);

/* Whether a quoted cell is still open at the end of the line. */
bool table_row_goes_on(const struct table *table, const char *line);

bool table_read_row(struct defect_reader *reader, const char *line, struct error *error);
