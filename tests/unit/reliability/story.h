/* Stories of a drive, in steps that are each all or nothing, for tests to cut short. */
#pragma once

#include "tests/unit/rig.h"
#include "tests/unit/store/memory_files.h"

enum {
	STORY_STEPS_MAX = 5,
	PORTRAIT_BYTES = 512,
};

/* A command if it has a `cdb`, else the passing of time if it has `seconds`, else a request. */
struct step {
	const char *leaves; /* the state that a restart finds after it; NULL ends the story */
	const char *cdb;
	const char *list;
	uint8_t fill; /* in place of a list: the value of each byte to write */
	unsigned seconds;
	struct request request;
};

struct story {
	const char *name;
	const char *spec; /* of LUN 0; LUN 1 is a disk that stands by */
	size_t prelude;	  /* so many steps only set the scene */
	struct step steps[STORY_STEPS_MAX + 1];
};

enum {
	STORY_COUNT = 21
};

extern const struct story stories[STORY_COUNT];

/* All that a host or a tester can learn of what LUN 0 has saved, in a line. */
struct portrait {
	char text[PORTRAIT_BYTES];
};

/* A story being told. */
struct telling {
	const struct story *story;
	struct memory_files *files;
	struct rig *rig;
	size_t steps_done;
	struct exchange *exchange; /* of the last step, if that was a command */
};

/* Starts the drives on new files, and goes through the prelude. */
struct telling telling_begin(const struct story *story);
void telling_end(struct telling *telling);

bool telling_is_over(const struct telling *telling);

/* Takes the next step, and counts it as done if the drive says that it is. */
bool telling_step(struct telling *telling);

/* Stops the drives as they are, with no chance to save, and leaves what the ending would. */
void telling_cut(struct telling *telling, enum ending ending, uint64_t seed);
bool telling_try_start(struct telling *telling, struct error *error);
void telling_start(struct telling *telling);

struct portrait telling_portrait(const struct telling *telling);

/* What an orderly restart finds after each number of steps. It checks each step's `leaves`. */
void story_portraits(const struct story *story,
		     struct portrait portraits[static STORY_STEPS_MAX + 1]);

/* The drive is as after the steps that are done, or if `next_too` perhaps after one more. */
void telling_check(const struct telling *telling, const struct portrait *portraits, bool next_too,
		   unsigned moment);
