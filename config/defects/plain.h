/* Lines that explain themselves: "4711", "grown 12/1/7", "0: 0: 5| 2: 0: 0|", "P-list:". */
#pragma once

#include "config/defects/reader.h"

/* Takes all of the line or none of it. */
bool plain_read_line(struct defect_reader *reader, const char *line, struct error *error);

/* Whether a line that cannot be read is prose, as opposed to a mistyped entry. */
bool plain_is_prose(const char *line);
