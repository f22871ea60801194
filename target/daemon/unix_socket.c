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

	close(fd);
	errno = cause;
}

/* A path that is too long goes through the directory's descriptor. */
static struct sockaddr_un address_of(const char *directory, int directory_fd, const char *name)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const size_t size = sizeof(address.sun_path);

	if ((size_t)snprintf(address.sun_path, size, "%s/%s", directory, name) >= size)
		snprintf(address.sun_path, size, "/proc/self/fd/%d/%s", directory_fd, name);
	return address;
}

static bool attach(int fd, const struct sockaddr_un *address, bool listens)
{
	if (!listens)
		return connect(fd, (const struct sockaddr *)address, sizeof(*address)) == 0;
	/* Nobody can connect before listen(), so the mode is set in time. */
	return bind(fd, (const struct sockaddr *)address, sizeof(*address)) == 0 &&
	       chmod(address->sun_path, S_IRUSR | S_IWUSR) == 0 && listen(fd, SOMAXCONN) == 0;
}

static int open_socket(const char *directory, const char *name, bool listens)
{
	int directory_fd = open_directory(directory);

	if (directory_fd < 0)
		return -1;

	const struct sockaddr_un address = address_of(directory, directory_fd, name);
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | (listens ? SOCK_NONBLOCK : 0), 0);

	if (fd >= 0 && !attach(fd, &address, listens)) {
		close_keeping_errno(fd);
		fd = -1;
	}
	close_keeping_errno(directory_fd);
	return fd;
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
