#include "tests/unit/reliability/story.h"

#include "media/store/record.h"

#include <inttypes.h>
#include <stdio.h>

enum {
	WRITE_MAX_BYTES = 32 * 2048,
	WRITE_LENGTH_AT = 8, /* in WRITE(10) */
};

bool telling_try_start(struct telling *telling, struct error *error)
{
	char specs[256];

	snprintf(specs, sizeof(specs), "d,%s other,capacity=1MiB", telling->story->spec);
	telling->rig = rig_try_open(&telling->files->layer, specs, error);
	return telling->rig;
}

void telling_start(struct telling *telling)
{
	struct error error;

	if (!telling_try_start(telling, &error))
		ck_abort_msg("%s, after %zu steps: %s", telling->story->name, telling->steps_done,
			     error.text);
}

struct telling telling_begin(const struct story *story)
{
	struct telling telling = { .story = story, .files = memory_files_new() };

	telling_start(&telling);
	while (telling.steps_done < story->prelude)
		if (!telling_step(&telling))
			ck_abort_msg("%s: step %zu fails", story->name, telling.steps_done);
	return telling;
}

void telling_end(struct telling *telling)
{
	if (telling->rig)
		rig_close(telling->rig);
	memory_files_free(telling->files);
}

bool telling_is_over(const struct telling *telling)
{
	return !telling->story->steps[telling->steps_done].leaves;
}

static struct exchange *send_command(struct rig *rig, const struct step *step)
{
	static uint8_t data[WRITE_MAX_BYTES];
	size_t len =
		(size_t)hex("%s", step->cdb).bytes[WRITE_LENGTH_AT] * rig_status(rig).block_bytes;

	if (step->fill)
		return rig_send_data(rig, memset(data, step->fill, len), len, "%s", step->cdb);
	return rig_send_list(rig, step->cdb, "%s", step->list ? step->list : "");
}

bool telling_step(struct telling *telling)
{
	const struct step *step = &telling->story->steps[telling->steps_done];
	struct rig *rig = telling->rig;
	unsigned failures = rig->host_failures;
	bool done;

	telling->exchange = NULL;
	nexus_clear_attentions(rig->host);
	if (step->cdb) {
		telling->exchange = send_command(rig, step);
		/* A format that waits has begun. */
		done = telling->exchange->pending || !command_failed(&telling->exchange->command);
	} else if (step->seconds) {
		rig_advance(rig, step->seconds * SECOND_US);
		done = rig->host_failures == failures;
	} else {
		done = rig_request(rig, step->request);
	}
	telling->steps_done += done;
	return done;
}

void telling_cut(struct telling *telling, enum ending ending, uint64_t seed)
{
	memory_files_die_after(telling->files, 0);
	if (telling->rig)
		rig_close(telling->rig);
	telling->rig = NULL;
	memory_files_restart(telling->files, ending, seed);
}

static void draw_answer(FILE *portrait, const char *label, const struct exchange *exchange)
{
	fprintf(portrait, ", %s %s %08" PRIx32, label, exchange_answer(exchange),
		record_checksum(0, exchange->data, exchange->len));
}

static void draw_defects(FILE *portrait, const struct unit *unit, enum defect_kind kind)
{
	struct defect_set set = { 0 };
	struct error error;

	fprintf(portrait, ", %s", defect_kind_name(kind));
	if (!unit_list_defects(unit, kind, &set, &error))
		fputs(" unknown", portrait);
	for (size_t i = 0; i < set.count; i++)
		fprintf(portrait, " %" PRIu32 "/%" PRIu32 "/%" PRIu32, set.entries[i].cylinder,
			set.entries[i].head, set.entries[i].position);
	defect_set_release(&set);
}

struct portrait telling_portrait(const struct telling *telling)
{
	struct rig *rig = telling->rig;
	struct unit_status status = rig_status(rig);
	struct portrait portrait = { 0 };
	FILE *text = fmemopen(portrait.text, sizeof(portrait.text), "w");
	json_t *snapshots = unit_list_snapshots(rig->unit, &rig->error);

	fprintf(text, "%s %s '%s' %" PRIu64 "x%" PRIu32 ", snapshots ",
		format_state_name(status.state), medium_kind_name(status.medium),
		status.disc ? status.disc : "", status.blocks, status.block_bytes);
	json_dumpf(snapshots, text, 0);
	json_decref(snapshots);
	nexus_clear_attentions(rig->host);
	draw_answer(text, "block 0", rig_send(rig, "28 00 00 00 00 00 00 00 01 00"));
	draw_answer(text, "saved pages", rig_send(rig, "5a 08 ff 00 00 00 00 10 00 00"));
	for (enum defect_kind kind = 0; kind < DEFECT_KIND_COUNT; kind++)
		draw_defects(text, rig->unit, kind);
	fclose(text);
	return portrait;
}

void story_portraits(const struct story *story,
		     struct portrait portraits[static STORY_STEPS_MAX + 1])
{
	size_t steps = story->prelude;

	for (bool over = false; !over; steps++) {
		struct telling telling = telling_begin(story);

		while (telling.steps_done < steps)
			ck_assert_msg(telling_step(&telling), "%s: step %zu fails: %s", story->name,
				      telling.steps_done,
				      telling.exchange ? exchange_answer(telling.exchange)
						       : telling.rig->error.text);
		rig_restart(telling.rig);
		if (steps > 0)
			assert_state(telling.rig, story->steps[steps - 1].leaves);
		portraits[steps] = telling_portrait(&telling);
		over = telling_is_over(&telling);
		telling_end(&telling);
	}
	ck_assert_msg(strcmp(portraits[steps - 2].text, portraits[steps - 1].text) != 0,
		      "%s: the last step changes nothing: %s", story->name,
		      portraits[steps - 1].text);
}

void telling_check(const struct telling *telling, const struct portrait *portraits, bool next_too,
		   unsigned moment)
{
	const struct portrait *old = &portraits[telling->steps_done];
	struct portrait found = telling_portrait(telling);

	if (strcmp(found.text, old->text) != 0 &&
	    (!next_too || telling_is_over(telling) || strcmp(found.text, old[1].text) != 0))
		ck_abort_msg("%s, struck at %u, with %zu steps done:\n  found    %s\n  expected %s",
			     telling->story->name, moment, telling->steps_done, found.text,
			     old->text);
}
