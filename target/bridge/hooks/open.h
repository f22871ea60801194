/* Opening a path that may be a drive's. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

int open_path(int directory_fd, const char *path, int flags, mode_t mode);

/* Does what a driver would for a descriptor just opened. False, with errno set: close it. */
bool open_finish(int fd, int flags);
