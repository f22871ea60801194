/* Unix stream sockets in a directory whose path may be too long for a socket address. */
#pragma once

#include "media/base/error.h"

/*
 * Replaces what a killed daemon left, so the caller must hold the directory's lock. Only the owner
 * can connect. Returns a non-blocking descriptor, or -1.
 */
int unix_socket_listen(const char *directory, const char *name, struct error *error);

/* Returns a blocking descriptor, or -1 with errno set. */
int unix_socket_connect(const char *directory, const char *name);

void unix_socket_remove(const char *directory, const char *name);
