#include "media/unit/saved/record.h"

#include "media/base/names.h"
#include "media/unit/core/core.h"

static const char *const job_names[JOB_KIND_COUNT] = {
	[JOB_FULL_FORMAT] = "full",
	[JOB_QUICK_FORMAT] = "quick",
	[JOB_BACKGROUND_FORMAT] = "background",
	[JOB_BLANK] = "blank",
};

static enum format_state after_power_cut(enum format_state state)
{
	return format_state_is_running(state) ? format_next_state(state, ON_INTERRUPT) : state;
}

static json_t *build_job(const struct format_machine *format, uint64_t now_us)
{
	if (!format_state_has_progress(format->state))
		return json_null();
	return json_pack("{ss ss sI sI sI sb}", "kind", job_names[format->job.kind], "state",
			 format_state_name(format->state), "foreground_us",
			 (json_int_t)format->job.foreground_us, "background_us",
			 (json_int_t)format->job.background_us, "done_us",
			 (json_int_t)format_elapsed_us(format, now_us), "hides_progress",
			 format->job.hides_progress);
}

json_t *record_build(const struct core *core)
{
	const struct unit *unit = &core->unit;

	return json_pack("{ss ss so so so}", "kind", medium_kind_name(unit->medium_kind), "state",
			 format_state_name(after_power_cut(unit->format.state)), "job",
			 build_job(&unit->format, unit_now(unit)), "mode_pages",
			 mode_build_saved(core), "device", class_of(core)->save(unit));
}

static const char *text_at(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static bool read_duration(const json_t *job, const char *key, uint64_t *duration_us)
{
	const json_t *value = json_object_get(job, key);

	*duration_us = (uint64_t)json_integer_value(value);
	return json_is_integer(value) && *duration_us <= DURATION_MAX_US;
}

static bool job_suits_state(enum format_kind kind, enum format_state state)
{
	if (state == FORMAT_BLANKING || kind == JOB_BLANK)
		return state == FORMAT_BLANKING && kind == JOB_BLANK;
	return state == FORMAT_FOREGROUND ||
	       (kind == JOB_BACKGROUND_FORMAT && format_state_has_progress(state));
}

static bool read_job(const json_t *job, struct format_machine *format)
{
	format->job.kind =
		(enum format_kind)name_index(text_at(job, "kind"), job_names, JOB_KIND_COUNT);
	format->job.hides_progress = json_is_true(json_object_get(job, "hides_progress"));
	return format->job.kind != JOB_KIND_COUNT &&
	       format_state_parse(text_at(job, "state"), &format->state) &&
	       job_suits_state(format->job.kind, format->state) &&
	       read_duration(job, "foreground_us", &format->job.foreground_us) &&
	       read_duration(job, "background_us", &format->job.background_us) &&
	       read_duration(job, "done_us", &format->done_us) &&
	       format->done_us <= format_part_us(format);
}

static bool read_format(const json_t *record, struct format_machine *format)
{
	const json_t *job = json_object_get(record, "job");
	enum format_state resting;

	if (!format_state_parse(text_at(record, "state"), &resting) || resting == FORMAT_EMPTY)
		return false;
	format->state = resting;
	if (!json_is_object(job))
		return !format_state_has_progress(resting);
	return read_job(job, format) && after_power_cut(format->state) == resting;
}

enum medium_kind record_medium_kind(const json_t *record)
{
	enum medium_kind kind;

	return medium_kind_parse(text_at(record, "kind"), &kind) ? kind : MEDIUM_NONE;
}

bool record_has_running_job(const json_t *record)
{
	struct format_machine format = { 0 };

	return read_format(record, &format) && format_state_is_running(format.state);
}

bool record_load(struct core *core, const json_t *record, enum load_mode mode, struct error *error)
{
	struct unit *unit = &core->unit;
	const enum medium_kind kind = record_medium_kind(record);
	struct format_machine format = { .since_us = unit_now(unit) };

	if (kind == MEDIUM_NONE || class_of(core)->takes_discs == (kind == MEDIUM_DISK))
		return error_set(error, "the record is of no medium that a %s takes",
				 unit->model->name);
	if (!read_format(record, &format))
		return error_set(error, "the record's format state is damaged");
	if (!mode_load_saved(core, json_object_get(record, "mode_pages")))
		return error_set(error, "the record's mode pages are damaged");
	if (mode == LOAD_AFTER_POWER_CUT)
		format.state = after_power_cut(format.state);
	unit->medium_kind = kind;
	unit->format = format;
	core->formatting.checkpoints = 0;
	return class_of(core)->load(unit, json_object_get(record, "device"), error);
}
