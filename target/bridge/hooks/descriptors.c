/* dup() and fcntl(). The kernel does their work; a standard stream may have to follow. */
#include "target/bridge/drive.h"
#include "target/bridge/hook.h"
#include "target/bridge/stream.h"

#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

HOOK(int, dup, (int fd))
{
	return streams_follow(NEXT(dup)(fd));
}

HOOK(int, dup2, (int from_fd, int to_fd))
{
	return streams_follow(NEXT(dup2)(from_fd, to_fd));
}

HOOK(int, dup3, (int from_fd, int to_fd, int flags))
{
	return streams_follow(NEXT(dup3)(from_fd, to_fd, flags));
}

HOOK(int, fcntl64, (int fd, int command, ...))
{
	va_list rest;

	/* As in libc, a word is taken whether or not the command has an argument. */
	va_start(rest, command);
	uintptr_t argument = va_arg(rest, uintptr_t);
	va_end(rest);

	if (command == F_SETFL && (argument & O_DIRECT) && is_drive(fd))
		argument &= ~(uintptr_t)O_DIRECT;

	int result = NEXT(fcntl64)(fd, command, argument);
	return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? streams_follow(result) : result;
}

PLAIN_ALIAS(fcntl, fcntl64);
