#include "target/cli/paragraph.h"

#include <stdio.h>
#include <string.h>

enum {
	PAGE_COLUMNS = 80,
};

void paragraph_print(const char *label, int label_columns, const char *text)
{
	int margin = printf("  %-*s", label_columns - 1, label);
	int column = margin;

	while (*text) {
		int len = (int)strcspn(text, " ");

		if (column > margin && column + 1 + len > PAGE_COLUMNS)
			column = printf("\n%*s", margin, "") - 1;
		column += printf(" %.*s", len, text);
		text += len;
		text += strspn(text, " ");
	}
	putchar('\n');
}
