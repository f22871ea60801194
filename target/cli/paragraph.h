/* Labelled paragraphs on standard output, wrapped to 80 columns. */
#pragma once

void paragraph_print(const char *label, int label_columns, const char *text);
