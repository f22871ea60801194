/* An 80-minute CD-RW. It is burned in tracks, or formatted as one track of fixed packets. */
#include "media/optical/drive.h"
#include "media/optical/mmc/io.h"
#include "media/optical/mmc/pages.h"
#include "media/optical/msf.h"

enum {
	LEAD_OUT = 359849, /* 79:59:74 */
	PACKETS = (LEAD_OUT + CD_LINK_BLOCKS) / (CD_PACKET_BLOCKS + CD_LINK_BLOCKS),
	FORMATTED_BLOCKS = PACKETS * CD_PACKET_BLOCKS,

	FIRST_LEAD_OUT_BLOCKS = 6750,
	LATER_LEAD_OUT_BLOCKS = 2250,
};

static const struct recording_rules recording = {
	.end = LEAD_OUT,
	.unit_blocks = 1,
	.min_track = 4 * MSF_FRAMES,
	.run_out = 2,
	.track_gap = CD_PREGAP_BLOCKS,
	.first_session_gap = FIRST_LEAD_OUT_BLOCKS + CD_LEAD_IN_BLOCKS + CD_PREGAP_BLOCKS,
	.later_session_gap = LATER_LEAD_OUT_BLOCKS + CD_LEAD_IN_BLOCKS + CD_PREGAP_BLOCKS,
};

static bool describes_packet_track(const struct write_parameters *page)
{
	return !page->is_test && page->method == WRITE_PACKETS && page->fixed_packets &&
	       page->packet_blocks == CD_PACKET_BLOCKS && page->data_mode &&
	       (page->track_mode & ~TRACK_MODE_COPY_PERMITTED) ==
		       (TRACK_MODE_DATA | TRACK_MODE_INCREMENTAL) &&
	       (page->session_format == DISC_TYPE_CD_ROM ||
		page->session_format == DISC_TYPE_CD_XA);
}

static enum outcome format(struct unit *unit, struct command *command,
			   const struct format_request *request)
{
	struct write_parameters page = pages_write_parameters(unit);
	struct plan plan = { .shape = { .track_mode = page.track_mode,
					.data_mode = page.data_mode } };
	struct format_job job = { .kind = JOB_FULL_FORMAT, .foreground_us = format_whole_us(unit) };

	if (!format_size_is_within(command, request,
				   request->type == TYPE_FULL ? FORMATTED_BLOCKS : 1,
				   FORMATTED_BLOCKS))
		return OUTCOME_DONE;
	if (!describes_packet_track(&page))
		return command_refuse(command, RULE_FORMAT_EFFECT, SENSE_ILLEGAL_MODE_FOR_TRACK);
	plan.shape.blocks = (uint32_t)round_up(request->blocks, CD_PACKET_BLOCKS);
	return format_begin(unit, command, &plan, job, request->immediate);
}

static const struct format_type format_types[] = {
	{ .code = TYPE_FULL, .parameter = DISC_BLOCK_BYTES, .begin = format },
	{ .code = TYPE_SIZED, .parameter = CD_PACKET_BLOCKS, .begin = format },
	{ 0 },
};

static void offer(const struct unit *unit, struct offers *offers)
{
	(void)unit;
	offers_add(offers, TYPE_FULL, FORMATTED_BLOCKS);
	offers_add(offers, TYPE_SIZED, FORMATTED_BLOCKS);
}

static void complete_outline(const struct unit *unit, struct outline *outline)
{
	const struct shape *shape = &disc_of(unit)->shape;
	struct track_outline *first = &outline->tracks[0];

	outline->profile = PROFILE_CD_RW;
	outline->abilities |= CAN_WRITE_INCREMENTALLY;
	if (disc_is_formatted(unit)) {
		outline->abilities |= CAN_OVERWRITE_CD;
		first->flags = TRACK_RESERVED | TRACK_PACKETS | TRACK_FIXED_PACKETS;
		first->track_mode = shape->track_mode;
		first->data_mode = shape->data_mode;
	} else {
		outline->abilities |= CAN_BURN_CD;
	}
	if (!outline->complete_tracks)
		outline->disc_type = DISC_TYPE_UNDEFINED;
	else if (first->data_mode == DATA_MODE_XA)
		outline->disc_type = DISC_TYPE_CD_XA;
}

static bool write_packets(struct unit *unit, struct command *command)
{
	struct write_parameters page = pages_write_parameters(unit);

	if (page.method != WRITE_PACKETS) {
		command_fail(command, SENSE_ILLEGAL_MODE_FOR_TRACK);
		return false;
	}
	return io_may_overwrite(unit, command, disc_end(unit), CD_PACKET_BLOCKS) &&
	       (page.is_test || io_store(unit, command));
}

static enum outcome close_formatted(struct unit *unit, struct command *command,
				    enum close_function function)
{
	(void)unit;
	(void)function;
	return command_fail(command, SENSE_COMMAND_SEQUENCE_ERROR);
}

const struct medium cd_rw = {
	.min_blocks = CD_PACKET_BLOCKS,
	.max_blocks = FORMATTED_BLOCKS,
	.default_blocks = FORMATTED_BLOCKS,
	.packet_blocks = CD_PACKET_BLOCKS,
	.own_states = STATE_BIT(FORMAT_RECORDED) | STATE_BIT(FORMAT_BLANKING),
	.recording = &recording,
	.single_speed_kbps = 176,
	.read_speed = 32,
	.write_speeds = { 24, 10, 4 },
	.format_types = format_types,
	.offer = offer,
	.outline = complete_outline,
	.write = write_packets,
	.close = close_formatted,
};
