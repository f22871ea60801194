/* The words that sginfo, camcontrol and badblocks print around their lists. */
#pragma once

#include "config/defects/reader.h"

/* Looks at the whole text first: a tool's two output streams may have been saved in any order. */
void tools_recognise(struct defect_reader *reader, const char *text);

/* Learns what it can from a tool's own words, and moves `*line` past them. */
bool tools_read_banner(struct defect_reader *reader, char **line, struct error *error);
