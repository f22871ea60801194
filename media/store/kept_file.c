#include "media/store/kept_file.h"

#include "media/store/files.h"

#include <errno.h>

static void close_least_used(struct storage *storage)
{
	struct kept_file *least = storage->kept.open[0];

	for (size_t i = 1; i < storage->kept.count; i++)
		if (storage->kept.open[i]->last_use < least->last_use)
			least = storage->kept.open[i];
	kept_file_close(storage, least);
}

int kept_file_open(struct storage *storage, struct kept_file *file, const char *path,
		   unsigned flags)
{
	struct file_layer *files = storage->files;
	int handle;

	if (storage->kept.count == STORAGE_KEPT_FILES)
		close_least_used(storage);
	while ((handle = files->open(files, path, flags | FILE_KEPT)) == -EMFILE &&
	       storage->kept.count > 0)
		close_least_used(storage);
	/* One of the reserve is enough to go on with, since the files can take turns. */
	if (handle == -EMFILE)
		handle = files->open(files, path, flags);
	if (handle < 0)
		return handle;

	*file = (struct kept_file){ .is_open = true, .handle = handle };
	storage->kept.open[storage->kept.count++] = file;
	return kept_file_use(storage, file);
}

void kept_file_close(struct storage *storage, struct kept_file *file)
{
	struct kept_files *kept = &storage->kept;
	size_t at = 0;

	if (!file->is_open)
		return;
	while (kept->open[at] != file)
		at++;
	kept->open[at] = kept->open[--kept->count];
	storage->files->close(storage->files, file->handle);
	file->is_open = false;
}
