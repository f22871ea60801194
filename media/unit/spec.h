/* What a user asks for in a drive. Zero or NULL means that the key was not given. */
#pragma once

#include "media/models/model.h"
#include "media/unit/defect.h"
#include "media/unit/fault.h"

enum {
	DRIVE_NAME_MAX = 32,
	GEOMETRY_MAX_ZONES = 64,
};

#define DEFAULT_FORMAT_US (20 * SECOND_US)
#define DEFAULT_FOREGROUND_US (2 * SECOND_US)

enum medium_kind {
	MEDIUM_NONE,
	MEDIUM_CD_RW,
	MEDIUM_DVD_RW,
	MEDIUM_DVD_RAM,
	MEDIUM_DVD_PLUS_RW,
	MEDIUM_DISK, /* no value of the `medium` key: what a hard disk holds */
	MEDIUM_KIND_COUNT,
};

const char *medium_kind_name(enum medium_kind kind);
bool medium_kind_parse(const char *name, enum medium_kind *kind);

enum choice {
	CHOICE_DEFAULT,
	CHOICE_NO,
	CHOICE_YES,
};

/* A number for which zero is a value like any other. */
struct optional {
	bool given;
	uint64_t value;
};

static inline uint64_t optional_or(struct optional number, uint64_t fallback)
{
	return number.given ? number.value : fallback;
}

struct zone_spec {
	uint32_t cylinders;
	uint32_t sectors_per_track; /* at 512 bytes */
};

struct geometry_spec {
	uint32_t heads;
	uint32_t cell_cylinders;
	struct optional spares; /* sectors in each cell */
	size_t zone_count;
	struct zone_spec zones[GEOMETRY_MAX_ZONES];
};

/* The keys that only seed a new medium. */
struct medium_spec {
	enum medium_kind kind;
	enum choice formatted;
	uint32_t block_bytes;
	char *image; /* an absolute path */
	struct defect_set defects[DEFECT_KIND_COUNT];
};

struct drive_spec {
	char name[DRIVE_NAME_MAX + 1];
	const struct model *model;
	uint64_t capacity_bytes;
	struct geometry_spec geometry;
	struct optional format_us;
	struct optional foreground_us;
	bool strict;
	bool removable;
	struct medium_spec medium;
	struct fault *faults;
	size_t fault_count;
};

/* Frees the image path, the defects and the faults. */
void drive_spec_release(struct drive_spec *spec);
