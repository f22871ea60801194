/* Built with ASan by test-library.sh. Reads as many bytes as it is told into a buffer of 512. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef OWN_OPTIONS
const char *own_options(void) __asm__("__asan_default_options");

const char *own_options(void)
{
	return "";
}
#endif

int main(int argc, char **argv)
{
	size_t len = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
	char *buffer = malloc(512);
	ssize_t got = buffer ? read(open("/dev/spindle/disk", O_RDONLY), buffer, len) : -1;

	free(buffer);
	return got != (ssize_t)len;
}
