/*
 * Calls that move or change data inside the kernel, where only the empty stand-in is. Each fails as
 * it does on a device that lacks it, which makes programs fall back to read() and write().
 */
#include "target/bridge/drive.h"
#include "target/bridge/hook.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

static ssize_t after_copy(ssize_t result, int from_fd, int to_fd)
{
	return result <= 0 && (is_drive(from_fd) || is_drive(to_fd)) ? fail(EINVAL) : result;
}

HOOK(ssize_t, copy_file_range,
     (int from_fd, off64_t *from, int to_fd, off64_t *to, size_t len, unsigned flags))
{
	return after_copy(NEXT(copy_file_range)(from_fd, from, to_fd, to, len, flags), from_fd,
			  to_fd);
}

HOOK(ssize_t, sendfile64, (int to_fd, int from_fd, off64_t *from, size_t len))
{
	return after_copy(NEXT(sendfile64)(to_fd, from_fd, from, len), from_fd, to_fd);
}

HOOK(ssize_t, splice,
     (int from_fd, off64_t *from, int to_fd, off64_t *to, size_t len, unsigned flags))
{
	return after_copy(NEXT(splice)(from_fd, from, to_fd, to, len, flags), from_fd, to_fd);
}

HOOK(int, fallocate64, (int fd, int mode, off64_t offset, off64_t len))
{
	return is_drive(fd) ? fail(EOPNOTSUPP) : NEXT(fallocate64)(fd, mode, offset, len);
}

HOOK(int, ftruncate64, (int fd, off64_t len))
{
	return is_drive(fd) ? fail(EINVAL) : NEXT(ftruncate64)(fd, len);
}

HOOK(void *, mmap64, (void *address, size_t len, int protection, int flags, int fd, off64_t offset))
{
	if (!(flags & MAP_ANONYMOUS) && is_drive(fd)) {
		errno = ENODEV;
		return MAP_FAILED;
	}
	return NEXT(mmap64)(address, len, protection, flags, fd, offset);
}

PLAIN_ALIAS(sendfile, sendfile64);
PLAIN_ALIAS(fallocate, fallocate64);
PLAIN_ALIAS(ftruncate, ftruncate64);
PLAIN_ALIAS(mmap, mmap64);
