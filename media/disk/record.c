/* A SCSI disk's medium as it is saved. */
#include "media/disk/disk.h"
#include "media/disk/platter/fields.h"

#include <stdlib.h>

void format_order_destroy(struct format_order *order)
{
	if (order)
		table_release(&order->plan.supplied);
	free(order);
}

void disk_medium_release(struct disk_medium *medium)
{
	format_order_destroy(medium->order);
	table_release(&medium->syndromes);
}

static json_t *save_order(const struct format_order *order)
{
	if (!order)
		return json_null();
	return json_pack("{s:b, s:b, s:b, s:b, s:o, s:o, s:b}",				//
			 "skip_primary", order->plan.skip_primary,			//
			 "keep_grown", order->plan.grown == GROWN_KEPT,			//
			 "certify", order->plan.certification != CERTIFY_NOTHING,	//
			 "certify_primary", order->plan.certification == CERTIFY_ALL,	//
			 "defects", table_pack(&order->plan.supplied),			//
			 "pattern", field_of_bytes(order->pattern, order->pattern_len), //
			 "stamp_lba", order->stamp_lba);
}

json_t *disk_save(const struct unit *unit)
{
	const struct disk_medium *medium = &disk_of(unit)->medium;
	const struct logged_list *list = &medium->last_list;
	uint64_t since_format_us = (unit_now(unit) - medium->formatted_us) & INT64_MAX;

	return json_pack("{s:o, s:I, s:I, s:i, s:i, s:o, s:o, s:I, s:I, s:o}",	   //
			 "platter", platter_save(disk_platter(unit)),		   //
			 "blocks", (json_int_t)medium->blocks,			   //
			 "selected_blocks", (json_int_t)medium->selected.blocks,   //
			 "selected_block_size", (int)medium->selected.block_bytes, //
			 "selected_cylinders", (int)medium->selected.cylinders,	   //
			 "format", save_order(medium->order),			   //
			 "format_list", field_of_bytes(list->bytes, list->len),	   //
			 "reassigned", (json_int_t)medium->reassigned,		   //
			 "since_format_us", (json_int_t)since_format_us,	   //
			 "syndromes", table_pack(&medium->syndromes));
}

static bool load_plan(struct platter_plan *plan, const struct layout *layout, const json_t *record,
		      struct error *error)
{
	bool keep_grown;
	bool certify;
	bool certify_primary;

	if (!field_flag(record, "skip_primary", &plan->skip_primary, error) ||
	    !field_flag(record, "keep_grown", &keep_grown, error) ||
	    !field_flag(record, "certify", &certify, error) ||
	    !field_flag(record, "certify_primary", &certify_primary, error) ||
	    !field_table(record, "defects", DEFECTS_MAX, &plan->supplied, error))
		return false;
	plan->grown = keep_grown ? GROWN_KEPT : GROWN_ERASED;
	if (certify)
		plan->certification = certify_primary ? CERTIFY_ALL : CERTIFY_UNLISTED;
	for (size_t i = 0; i < plan->supplied.count; i++)
		if (!layout_has_place(layout, plan->supplied.entries[i].key) ||
		    plan->supplied.entries[i].value >= DEFECTS_MAX)
			return field_is_damaged("defects", error);
	return true;
}

static bool load_order(struct disk_medium *medium, const struct platter *platter,
		       const json_t *record, struct error *error)
{
	struct format_order *order = calloc(1, sizeof(*order));

	if (!order)
		return error_no_memory(error);
	medium->order = order;
	order->plan.block_bytes = medium->selected.block_bytes;
	return load_plan(&order->plan, &platter_map(platter)->layout, record, error) &&
	       field_bytes(record, "pattern", order->plan.block_bytes, order->pattern,
			   &order->pattern_len, error) &&
	       field_flag(record, "stamp_lba", &order->stamp_lba, error);
}

static bool load_selection(struct selection *selected, const struct unit *unit,
			   const json_t *record, struct error *error)
{
	uint64_t block_bytes;
	uint64_t cylinders;

	if (!field_number(record, "selected_block_size", UINT32_MAX, &block_bytes, error) ||
	    !field_number(record, "selected_cylinders", UINT32_MAX, &cylinders, error))
		return false;
	selected->block_bytes = (uint32_t)block_bytes;
	selected->cylinders = (uint32_t)cylinders;
	return field_number(record, "selected_blocks",
			    disk_most_blocks(unit, selected->block_bytes, selected->cylinders),
			    &selected->blocks, error) &&
	       (selected->blocks > 0 || field_is_damaged("selected_blocks", error));
}

static bool load_medium(struct disk_medium *medium, const struct unit *unit,
			const struct platter *platter, const json_t *record, struct error *error)
{
	uint64_t since_format_us;

	if (disk_most_blocks(unit, platter_block_bytes(platter),
			     geometry_cylinders(disk_geometry(unit))) == 0)
		return field_is_damaged("block_size", error);
	if (!field_number(record, "blocks", platter_blocks(platter), &medium->blocks, error) ||
	    !load_selection(&medium->selected, unit, record, error) ||
	    !field_bytes(record, "format_list", FORMAT_LIST_LOG_BYTES, medium->last_list.bytes,
			 &medium->last_list.len, error) ||
	    !field_number(record, "reassigned", INT64_MAX, &medium->reassigned, error) ||
	    !field_number(record, "since_format_us", INT64_MAX, &since_format_us, error) ||
	    !field_table(record, "syndromes", MAP_MAX_ENTRIES, &medium->syndromes, error))
		return false;
	if (medium->blocks == 0)
		return field_is_damaged("blocks", error);
	medium->formatted_us = unit_now(unit) - since_format_us;
	return unit->format.state != FORMAT_FOREGROUND ||
	       load_order(medium, platter, json_object_get(record, "format"), error);
}

bool disk_load(struct unit *unit, const json_t *record, struct error *error)
{
	struct disk *disk = disk_of(unit);
	struct disk_medium medium = { 0 };
	struct platter *platter =
		platter_load(disk_geometry(unit), json_object_get(record, "platter"), error);

	if (!platter || !load_medium(&medium, unit, platter, record, error)) {
		disk_medium_release(&medium);
		platter_destroy(platter);
		return false;
	}
	disk_medium_release(&disk->medium);
	disk->medium = medium;
	platter_drive_replace(&disk->sbc.drive, platter);
	return true;
}
