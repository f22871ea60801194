/*
 * A DVD+RW. After a short foreground part its format goes on in the background, while every block
 * can be read and written. The format can be suspended, and restarted where it stopped.
 */
#include "media/optical/drive.h"
#include "media/optical/mmc/io.h"

enum {
	BLOCKS = 2295104,

	PARAMETER_NEW = 0,
	PARAMETER_RESTART = 1,
};

static const struct dvd_book book = {
	.type_and_version = 0x92,
	.first_sector = 0x30000,
	.sectors = BLOCKS,
};

/* How far the format has come, in whole ECC blocks. */
static uint32_t formatted_blocks(const struct unit *unit)
{
	uint64_t progress;

	if (unit->format.state != FORMAT_BACKGROUND && unit->format.state != FORMAT_SUSPENDED)
		return disc_end(unit);
	progress = format_progress(&unit->format, unit_now(unit));
	return (uint32_t)(progress * (BLOCKS / DVD_ECC_BLOCKS) / SENSE_PROGRESS_SCALE) *
	       DVD_ECC_BLOCKS;
}

/* Hosts restart without looking, so a format that runs or is complete is left as it is. */
static enum outcome restart(struct unit *unit, struct command *command)
{
	if (!disc_is_formatted(unit))
		return command_refuse(command, RULE_FORMAT_EFFECT, SENSE_COMMAND_SEQUENCE_ERROR);
	if (unit->format.state == FORMAT_SUSPENDED)
		unit_raise(unit, ON_RESTART);
	return OUTCOME_DONE;
}

static enum outcome format(struct unit *unit, struct command *command,
			   const struct format_request *request)
{
	static const struct plan plan = { .shape.blocks = BLOCKS };
	struct format_job job = {
		.kind = JOB_BACKGROUND_FORMAT,
		.foreground_us = format_quick_us(unit),
		.background_us = format_whole_us(unit),
		.hides_progress = unit->model->optical->hides_foreground,
	};

	if (request->parameter != PARAMETER_NEW && request->parameter != PARAMETER_RESTART)
		return command_refuse_list(command, RULE_PLUS_RW_PARAMETER, FORMAT_PARAMETER_AT,
					   WHOLE_FIELD);
	if (request->blocks != BLOCKS && request->blocks != UINT32_MAX)
		unit_note_violation(command, RULE_PLUS_RW_BLOCKS);
	command_cite(command, RULE_PLUS_RW_PARAMETER);
	if (request->parameter == PARAMETER_RESTART)
		return restart(unit, command);
	return format_begin(unit, command, &plan, job, request->immediate);
}

static const struct format_type format_types[] = {
	{ .code = TYPE_PLUS_RW, .checks_parameter = true, .begin = format },
	{ 0 },
};

static void offer(const struct unit *unit, struct offers *offers)
{
	(void)unit;
	offers_add(offers, TYPE_PLUS_RW, BLOCKS);
}

static void complete_outline(const struct unit *unit, struct outline *outline)
{
	static const enum background_status statuses[FORMAT_STATE_COUNT] = {
		[FORMAT_SUSPENDED] = BACKGROUND_SUSPENDED,
		[FORMAT_BACKGROUND] = BACKGROUND_RUNNING,
		[FORMAT_FORMATTED] = BACKGROUND_COMPLETE,
	};
	struct track_outline *track = &outline->tracks[0];

	outline->profile = PROFILE_DVD_PLUS_RW;
	outline->abilities |= CAN_WRITE_PLUS_RW;
	outline->background = statuses[unit->format.state];
	track->track_mode = TRACK_MODE_PACKET_DATA;
	if (disc_is_formatted(unit)) {
		outline->abilities |= CAN_WRITE_RANDOMLY;
	} else {
		track->is_writable = true;
		track->free = BLOCKS;
	}
	/* growisofs restarts the format for an image that is larger than this. */
	if (outline->background == BACKGROUND_SUSPENDED)
		outline->capacity_blocks = formatted_blocks(unit);
}

static bool overwrite(struct unit *unit, struct command *command)
{
	if (!io_may_overwrite(unit, command, BLOCKS, 1) || !io_store(unit, command))
		return false;
	if (unit->format.state == FORMAT_SUSPENDED && command->length &&
	    command->lba + command->length > formatted_blocks(unit)) {
		unit_raise(unit, ON_RESTART);
		media_events_add(&drive_of(unit)->events, MEDIA_FORMAT_RESTARTED);
	}
	return true;
}

static enum outcome suspend(struct unit *unit, struct command *command,
			    enum close_function function)
{
	(void)function;
	if (unit->format.state == FORMAT_BACKGROUND)
		unit_raise(unit, ON_CLOSE);
	return unit_flush(unit, command);
}

const struct medium dvd_plus_rw = {
	.min_blocks = BLOCKS,
	.max_blocks = BLOCKS,
	.default_blocks = BLOCKS,
	.packet_blocks = DVD_ECC_BLOCKS,
	.own_states = STATE_BIT(FORMAT_BACKGROUND) | STATE_BIT(FORMAT_SUSPENDED),
	.dvd = &book,
	.single_speed_kbps = DVD_SINGLE_SPEED_KBPS,
	.read_speed = 8,
	.write_speeds = { 8, 6, 4 },
	.format_types = format_types,
	.offer = offer,
	.outline = complete_outline,
	.write = overwrite,
	.close = suspend,
	.formatted_blocks = formatted_blocks,
};
