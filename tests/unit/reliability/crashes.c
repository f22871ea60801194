/* Each story is cut short at each of its file calls, by a kill and by crashes of the machine. */
#include "tests/unit/reliability/story.h"

#include <errno.h>

/* Returns whether the story was cut short. */
static bool tell_until(struct telling *telling, unsigned calls, enum ending ending)
{
	memory_files_die_after(telling->files, calls);
	while (!telling_is_over(telling) && !telling->files->struck && telling_step(telling))
		continue;

	bool struck = telling->files->struck;

	telling_cut(telling, ending, calls);
	return struck;
}

TEST_TIMES(a_crash_at_any_call_leaves_the_old_or_the_new, STORY_COUNT)
{
	struct portrait portraits[STORY_STEPS_MAX + 1];
	bool struck = true;

	story_portraits(&stories[_i], portraits);
	for (unsigned calls = 0; struck; calls++) {
		for (enum ending ending = 0; ending < ENDING_COUNT; ending++) {
			struct telling telling = telling_begin(&stories[_i]);

			struck = tell_until(&telling, calls, ending);
			telling_start(&telling);
			telling_check(&telling, portraits, true, calls);

			/* A kill leaves much unsynced, and the recovery must not rely on it. */
			if (ending == ENDING_KILL) {
				telling_cut(&telling, ENDING_LOSE_SOME, calls);
				telling_start(&telling);
				telling_check(&telling, portraits, true, calls);
			}
			telling_end(&telling);
		}
	}
}
END_TEST

/* The first crash comes at each fifth call, and the next ones ever later in the start. */
TEST_TIMES(a_crash_during_recovery_is_recovered_from, STORY_COUNT)
{
	struct portrait portraits[STORY_STEPS_MAX + 1];
	bool struck = true;

	story_portraits(&stories[_i], portraits);
	for (unsigned calls = 0; struck; calls += 5) {
		struct telling telling = telling_begin(&stories[_i]);
		bool struck_again = true;
		struct error error;

		struck = tell_until(&telling, calls, ENDING_LOSE_DATA);
		for (unsigned changes = 0; struck_again; changes++) {
			memory_files_expect(telling.files,
					    (struct mishap){ CALL_CHANGE | CALL_SYNC, changes,
							     ESHUTDOWN, true, NULL });
			(void)telling_try_start(&telling, &error);
			struck_again = telling.files->struck;
			telling_cut(&telling, ENDING_LOSE_SOME, changes);
		}
		telling_start(&telling);
		telling_check(&telling, portraits, true, calls);
		telling_end(&telling);
	}
}
END_TEST

TEST_TIMES(a_crash_during_the_first_start_leaves_a_drive_that_starts, ENDING_COUNT)
{
	struct portrait portraits[STORY_STEPS_MAX + 1];
	bool struck = true;

	story_portraits(&stories[0], portraits);
	for (unsigned calls = 0; struck; calls++) {
		struct telling telling = { .story = &stories[0], .files = memory_files_new() };
		struct error error;

		memory_files_die_after(telling.files, calls);
		(void)telling_try_start(&telling, &error);
		struck = telling.files->struck;
		telling_cut(&telling, ending_of(_i), calls);
		telling_start(&telling);
		telling_check(&telling, portraits, false, calls);
		telling_end(&telling);
	}
}
END_TEST
