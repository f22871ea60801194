/*
 * Inside libc, stdio calls the kernel and not the hooks. So a stream on a drive is wrapped in one
 * whose reads and writes do go through them.
 */
#pragma once

#include <stdio.h>

/* Closing the result closes the stream. NULL: out of memory. */
FILE *stream_wrap(FILE *stream, const char *mode);

/*
 * The descriptor has just been given a file. If it is 0, 1 or 2, makes stdin, stdout or stderr the
 * right kind of stream for that file. Returns its argument, which may be -1, and keeps errno.
 */
int streams_follow(int fd);

/* For a wrapper that is stdin, stdout or stderr: puts libc's stream back, and returns that. */
FILE *streams_unwrap(FILE *stream);

/* What stdin, stdout or stderr is now, if this is libc's stream for it. Otherwise NULL. */
FILE *streams_current(const FILE *stream);
