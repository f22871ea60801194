/* fopen(), fdopen() and freopen(). */
#include "target/bridge/drive.h"
#include "target/bridge/hook.h"
#include "target/bridge/hooks/open.h"
#include "target/bridge/path.h"
#include "target/bridge/stream.h"

#include <fcntl.h>

struct opening {
	const char *mode;
	FILE *stream;
};

static FILE *discard(FILE *stream, int error)
{
	fclose(stream);
	errno = error;
	return NULL;
}

static FILE *wrap_if_drive(FILE *stream, const char *mode)
{
	if (!stream || !is_drive(fileno(stream)))
		return stream;

	FILE *wrapper = stream_wrap(stream, mode);
	return wrapper ? wrapper : discard(stream, ENOMEM);
}

static int fopen_action(void *context, int directory_fd, const char *path, bool is_routed)
{
	struct opening *opening = context;

	(void)directory_fd;
	opening->stream = NEXT(fopen64)(path, opening->mode);
	if (opening->stream && is_routed && !open_finish(fileno(opening->stream), 0))
		opening->stream = discard(opening->stream, errno);
	return opening->stream ? 0 : -1;
}

HOOK(FILE *, fopen64, (const char *path, const char *mode))
{
	struct opening opening = { .mode = mode };

	path_apply(AT_FDCWD, path, true, fopen_action, &opening);
	return wrap_if_drive(opening.stream, mode);
}

HOOK(FILE *, fdopen, (int fd, const char *mode))
{
	return wrap_if_drive(NEXT(fdopen)(fd, mode), mode);
}

static int freopen_action(void *context, int directory_fd, const char *path, bool is_routed)
{
	const struct opening *opening = context;

	(void)directory_fd, (void)is_routed;
	return NEXT(freopen64)(path, opening->mode, opening->stream) ? 0 : -1;
}

/*
 * A stream cannot become a wrapper, or cease to be one, at the same address. So only the standard
 * ones, which programs reach through a variable, can be reopened to or from a drive.
 */
HOOK(FILE *, freopen64, (const char *path, const char *mode, FILE *stream))
{
	struct opening opening = { .mode = mode, .stream = streams_unwrap(stream) };

	if (opening.stream == stream && is_drive(fileno(stream))) {
		errno = ENOTSUP;
		return NULL;
	}
	if (path_apply(AT_FDCWD, path, false, freopen_action, &opening) != 0)
		return NULL;
	if (!is_drive(streams_follow(fileno(opening.stream))))
		return opening.stream;

	FILE *wrapper = streams_current(opening.stream);
	if (!wrapper)
		errno = ENOTSUP;
	return wrapper;
}

PLAIN_ALIAS(fopen, fopen64);
PLAIN_ALIAS(freopen, freopen64);
