#include "target/daemon/unix_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

static int open_directory(const char *directory)
{
	return open(directory, O_PATH | O_DIRECTORY | O_CLOEXEC);
}

static void close_keeping_errno(int fd)
{
	int cause = errno;

	if (fd >= 0)
		close(fd);
	errno = cause;
}

/* A new socket after bind() or connect(), or -1. */
static int open_socket(const char *directory, const char *name, bool listens)
{
	int directory_fd = open_directory(directory);

	if (directory_fd < 0)
		return -1;

	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const struct sockaddr *generic = (const struct sockaddr *)&address;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | (listens ? SOCK_NONBLOCK : 0), 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "/proc/self/fd/%d/%s", directory_fd,
		 name);

	/* Nobody can connect before listen(), so the mode is set in time. */
	bool opened =
		fd >= 0 && (listens ? bind(fd, generic, sizeof(address)) == 0 &&
					      chmod(address.sun_path, S_IRUSR | S_IWUSR) == 0 &&
					      listen(fd, SOMAXCONN) == 0
				    : connect(fd, generic, sizeof(address)) == 0);

	close_keeping_errno(directory_fd);
	if (opened)
		return fd;
	close_keeping_errno(fd);
	return -1;
}

int unix_socket_listen(const char *directory, const char *name, struct error *error)
{
	unix_socket_remove(directory, name);

	int fd = open_socket(directory, name, true);

	if (fd < 0)
		(void)error_set(error, "cannot make the socket %s/%s: %s", directory, name,
				strerror(errno == EADDRINUSE ? EEXIST : errno));
	return fd;
}

int unix_socket_connect(const char *directory, const char *name)
{
	return open_socket(directory, name, false);
}

/* A file of any other kind is the user's, and stays. */
void unix_socket_remove(const char *directory, const char *name)
{
	int directory_fd = open_directory(directory);
	struct stat found;

	if (directory_fd < 0)
		return;
	if (fstatat(directory_fd, name, &found, AT_SYMLINK_NOFOLLOW) == 0 &&
	    S_ISSOCK(found.st_mode))
		unlinkat(directory_fd, name, 0);
	close(directory_fd);
}
