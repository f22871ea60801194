/* Opening a path that may be a drive's. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

int open_path(int directory_fd, const char *path, int flags, mode_t mode);

/* Whether a descriptor that was just opened with these flags may be kept. If not, errno says why.
 */
bool open_is_allowed(int fd, int flags);
