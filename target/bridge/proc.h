/* The path under which /proc shows a descriptor. */
#pragma once

#include <string.h>

struct proc_path {
	char text[sizeof("/proc/thread-self/fd/2147483647")];
};

/* Without snprintf(), which a signal handler may not call. */
static inline struct proc_path proc_fd_path(int fd)
{
	struct proc_path path = { "/proc/thread-self/fd/" };
	char *digit = path.text + strlen(path.text);

	for (int rest = fd; rest >= 10; rest /= 10)
		digit++;
	do
		*digit-- = (char)('0' + fd % 10);
	while ((fd /= 10) > 0);
	return path;
}
