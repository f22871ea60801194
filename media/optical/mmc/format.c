/* What every format shares: the offers, the checks of a size, the beginning and the end. */
#include "media/optical/mmc/format.h"

#include "media/optical/burning/burn.h"
#include "media/optical/drive.h"
#include "media/optical/mmc/mmc.h"

#include <assert.h>

void offers_add(struct offers *offers, enum format_type_code type, uint32_t blocks)
{
	assert(offers->count < OFFERS_MAX);
	offers->entries[offers->count++] = (struct offer){ type, blocks };
}

struct offers format_offers(const struct unit *unit)
{
	const struct medium *medium = drive_medium(unit);
	struct offers offers = { 0 };

	if (medium && !disc_is_read_only(unit))
		medium->offer(unit, &offers);
	return offers;
}

const struct format_type *format_find_type(const struct unit *unit, unsigned code)
{
	for (const struct format_type *type = drive_medium(unit)->format_types; type->begin; type++)
		if (type->code == code)
			return type;
	return NULL;
}

enum rule_id format_field_rule(const struct format_request *request)
{
	return request->type == TYPE_FULL ? RULE_FULL_FORMAT_FIELDS : RULE_FORMAT_EFFECT;
}

static bool refuse_size(struct command *command, const struct format_request *request)
{
	command_refuse_list(command, format_field_rule(request), request->blocks_at, WHOLE_FIELD);
	return false;
}

bool format_size_is_offered(const struct unit *unit, struct command *command,
			    const struct format_request *request)
{
	struct offers offers = format_offers(unit);

	for (size_t i = 0; i < offers.count; i++)
		if (offers.entries[i].type == request->type &&
		    offers.entries[i].blocks == request->blocks)
			return true;
	return refuse_size(command, request);
}

bool format_size_is_within(struct command *command, const struct format_request *request,
			   uint32_t least, uint32_t most)
{
	return (request->blocks >= least && request->blocks <= most) ||
	       refuse_size(command, request);
}

uint64_t format_whole_us(const struct unit *unit)
{
	return optional_or(unit->spec->format_us, DEFAULT_FORMAT_US);
}

uint64_t format_quick_us(const struct unit *unit)
{
	return optional_or(unit->spec->foreground_us, DEFAULT_FOREGROUND_US);
}

enum outcome format_begin(struct unit *unit, struct command *command, const struct plan *plan,
			  struct format_job job, bool immediate)
{
	burn_abandon(unit);
	disc_of(unit)->plan = *plan;
	if (job.kind != JOB_BLANK)
		command_cite(command, RULE_FORMAT_EFFECT);
	return unit_begin_format(unit, command, &job, immediate);
}

enum sense_code format_apply_plan(struct unit *unit)
{
	static const struct store_base zeros = { .block_bytes = DISC_BLOCK_BYTES };
	struct disc *disc = disc_of(unit);
	uint32_t old_blocks = disc->shape.blocks;
	uint32_t new_blocks = disc->plan.shape.blocks;
	struct error error;
	bool erased = true;

	if (!disc->plan.keeps_data)
		erased = store_erase(unit->store, &zeros, &error);
	else if (new_blocks > old_blocks)
		erased = store_zero(unit->store, old_blocks, new_blocks - old_blocks, &error);
	if (!erased)
		return unit_host_failure(unit, &error);
	disc->shape = disc->plan.shape;
	disc->recording = (struct recording){ 0 };
	return SENSE_NONE;
}

static void append_descriptor(struct reply *reply, uint32_t blocks, unsigned kind,
			      uint32_t parameter)
{
	reply_u32(reply, reply->len, blocks);
	reply_u8(reply, reply->len, kind);
	reply_u24(reply, reply->len, parameter);
}

enum outcome mmc_read_format_capacities(struct unit *unit, struct command *command)
{
	struct reply *reply = &command->reply;
	struct offers offers = format_offers(unit);
	struct outline outline;

	outline_disc(unit, &outline);
	reply_extend(reply, 4);
	/* An empty drive tells the most that it could format. */
	append_descriptor(reply, drive_medium(unit) ? outline.capacity_blocks : dvd_rw.max_blocks,
			  outline.capacity_kind, DISC_BLOCK_BYTES);
	for (const struct offer *offer = offers.entries; offer < offers.entries + offers.count;
	     offer++)
		append_descriptor(reply, offer->blocks, offer->type << 2,
				  format_find_type(unit, offer->type)->parameter);
	reply_length(reply, 3, 1);
	return OUTCOME_DONE;
}
