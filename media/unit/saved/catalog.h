/*
 * A drive's own record, drives/NAME/drive.json: its model, the medium that is in it, and its
 * snapshots. Unnamed media and snapshots are numbered directories beside it, so replacing one is a
 * single rename of this file. Named discs lie under discs/, where any drive can take them.
 */
#pragma once

#include "media/unit/controls.h"

#define CATALOG_DRIVES "drives"
#define CATALOG_DISCS "discs"

struct catalog {
	struct storage *storage;
	const struct drive_spec *spec;
	uint32_t medium; /* 0 for none, or for a named disc */
	char disc[MEDIUM_NAME_MAX + 1];
	json_t *snapshots; /* from name to number; 0 is a drive that was empty */
	uint32_t last_number;
};

struct catalog_path {
	char text[sizeof(CATALOG_DRIVES) + 4 * (size_t)MEDIUM_NAME_MAX + 32];
};

bool catalog_init(struct catalog *catalog, struct storage *storage, const struct drive_spec *spec,
		  struct error *error);
bool catalog_copy(struct catalog *copy, const struct catalog *original, struct error *error);
void catalog_release(struct catalog *catalog);

/* A drive that was never saved is no error. */
bool catalog_read(struct catalog *catalog, bool *found, struct error *error);
bool catalog_write(const struct catalog *catalog, storage_done_fn *done, void *context,
		   struct error *error);

struct catalog_path catalog_numbered_path(const struct catalog *catalog, uint32_t number);

/* Of the medium that is in the drive. */
bool catalog_medium_path(const struct catalog *catalog, struct catalog_path *path,
			 struct error *error);

/* Discards the numbered directories that it does not name. */
bool catalog_sweep(const struct catalog *catalog, struct error *error);
