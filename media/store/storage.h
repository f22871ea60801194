/* The state directory, as drives reach it: through a file layer and a worker that tests replace. */
#pragma once

#include "media/base/error.h"

#include <jansson.h>

struct file_layer;

/* Work that may block: fsync and deletion. */
struct job {
	void (*run)(struct job *job);  /* off the event loop */
	void (*done)(struct job *job); /* back on it, and never from within submit() */
	bool unhurried;	  /* nobody waits for it, so it must not hold up the other jobs */
	struct job *next; /* the worker's */
};

/* Jobs may run at once and finish in any order. */
struct worker {
	void (*submit)(struct worker *worker, struct job *job);
};

struct storage {
	struct file_layer *files; /* paths are relative to the state directory */
	struct worker *worker;
};

/* Ends a durable operation, from a job's done(). `failure` is NULL if all went well. */
typedef void storage_done_fn(void *context, const struct error *failure);

/* Reads a record. A file that is absent is no error: *record is then NULL. */
bool storage_read_record(struct storage *storage, const char *path, json_t **record,
			 struct error *error);

/*
 * Replaces a record atomically and durably, making its directories as needed. Takes the caller's
 * reference. False, with no call of `done`, if it could not begin.
 */
bool storage_write_record(struct storage *storage, const char *path, json_t *record,
			  storage_done_fn *done, void *context, struct error *error);

/* The names in a directory, as a sorted array of strings; an absent directory has none. */
json_t *storage_list(struct storage *storage, const char *path, struct error *error);

/* Takes a file or tree out of sight at once, and deletes it on the worker. */
bool storage_discard(struct storage *storage, const char *path, struct error *error);

/* Any name that a user gives becomes one safe path component, and back. NULL: out of memory. */
char *storage_escape_name(const char *name);
char *storage_unescape_name(const char *component);
