#include "config/path.h"

#include "config/text.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool path_resolve(const char *text, const char *beside, char **path, struct error *error)
{
	const char *home = getenv("HOME");
	const char *slash = beside ? strrchr(beside, '/') : NULL;
	int directory_len = slash ? (int)(slash - beside) + 1 : 0;
	char working[PATH_MAX];
	char whole[PATH_MAX];
	char *copy;
	int len;

	if (!*text)
		return error_wrong_input(error, "the path is empty");
	if (text[0] == '/')
		len = snprintf(whole, sizeof(whole), "%s", text);
	else if (home && text_after(text, "~/"))
		len = snprintf(whole, sizeof(whole), "%s%s", home, text + 1);
	else if (slash && beside[0] == '/')
		len = snprintf(whole, sizeof(whole), "%.*s%s", directory_len, beside, text);
	else if (getcwd(working, sizeof(working)))
		len = snprintf(whole, sizeof(whole), "%s/%.*s%s", working, directory_len,
			       slash ? beside : "", text);
	else
		return error_set(error, "cannot find the working directory: %s", strerror(errno));
	if (len < 0 || (size_t)len >= sizeof(whole))
		return error_wrong_input(error, "the path is longer than %d bytes", PATH_MAX - 1);
	copy = strdup(whole);
	if (!copy)
		return error_no_memory(error);
	free(*path);
	*path = copy;
	return true;
}
