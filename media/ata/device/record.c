#include "media/ata/device/record.h"

#include <nettle/base16.h>
#include <string.h>

enum {
	FACTORY_MASTER_IDENTIFIER = 0xfffe,
	PASSWORD_DIGITS = BASE16_ENCODE_LENGTH(ATA_PASSWORD_BYTES),
};

#define LBA48_MAX ((UINT64_C(1) << 48) - 1)

struct ata_settings ata_factory_settings(const struct ata_traits *traits)
{
	struct ata_settings settings = {
		.security.master_identifier = FACTORY_MASTER_IDENTIFIER,
		.smart.enabled = true,
	};

	memcpy(settings.security.master_password, traits->master_password, ATA_PASSWORD_BYTES);
	return settings;
}

/* Saving */

static json_t *save_password(const uint8_t password[static ATA_PASSWORD_BYTES])
{
	char digits[PASSWORD_DIGITS];

	base16_encode_update(digits, ATA_PASSWORD_BYTES, password);
	return json_stringn(digits, sizeof(digits));
}

static json_t *save_event(const struct ata_event *event)
{
	return json_pack("{si si si sI sI sI}", "code", event->code, "result", event->result,
			 "count", event->count, "lba", (json_int_t)event->lba, "failed_lba",
			 (json_int_t)event->failed_lba, "at_us", (json_int_t)event->at_us);
}

static json_t *save_history(const struct ata_history *history)
{
	json_t *ring = json_array();

	for (size_t i = 0; i < MIN(history->total, ATA_HISTORY_EVENTS); i++) {
		if (json_array_append_new(ring, save_event(&history->ring[i])) != 0) {
			json_decref(ring);
			return NULL;
		}
	}
	return json_pack("{sI so}", "total", (json_int_t)history->total, "ring", ring);
}

static json_t *save_security(const struct ata_security *security)
{
	return json_pack("{sb sb so so si}", "enabled", security->enabled, "maximum",
			 security->maximum, "user_password", save_password(security->user_password),
			 "master_password", save_password(security->master_password),
			 "master_identifier", security->master_identifier);
}

static json_t *save_smart(const struct ata_smart *smart)
{
	return json_pack("{sb sb sI so so}", "enabled", smart->enabled, "scanned", smart->scanned,
			 "merged_reallocations", (json_int_t)smart->merged_reallocations, "errors",
			 save_history(&smart->errors), "self_tests",
			 save_history(&smart->self_tests));
}

json_t *ata_settings_save(const struct ata_settings *settings)
{
	return json_pack(
		"{sI si sI sb sb so so}", "overlay_sectors", (json_int_t)settings->overlay.sectors,
		"overlay_removed_sets", settings->overlay.removed_sets, "limit_sectors",
		(json_int_t)settings->limit.sectors, "limit_by_48_bit_command",
		settings->limit.by_48_bit_command, "erasing", settings->erasing, "security",
		save_security(&settings->security), "smart", save_smart(&settings->smart));
}

/* Loading. A reader goes on past a bad field, and remembers the first. */

struct reader {
	const char *bad_key;
};

static void require(struct reader *reader, const char *key, bool valid)
{
	if (!valid && !reader->bad_key)
		reader->bad_key = key;
}

static uint64_t load_number(struct reader *reader, const json_t *object, const char *key,
			    uint64_t max)
{
	const json_t *field = json_object_get(object, key);
	uint64_t value = (uint64_t)json_integer_value(field);

	require(reader, key, json_is_integer(field) && value <= max);
	return value;
}

static bool load_flag(struct reader *reader, const json_t *object, const char *key)
{
	const json_t *field = json_object_get(object, key);

	require(reader, key, json_is_boolean(field));
	return json_is_true(field);
}

static void load_password(struct reader *reader, const json_t *object, const char *key,
			  uint8_t password[static ATA_PASSWORD_BYTES])
{
	const json_t *field = json_object_get(object, key);
	struct base16_decode_ctx decoder;
	size_t len = 0;

	base16_decode_init(&decoder);
	require(reader, key,
		json_string_length(field) == PASSWORD_DIGITS &&
			base16_decode_update(&decoder, &len, password, PASSWORD_DIGITS,
					     json_string_value(field)) &&
			len == ATA_PASSWORD_BYTES);
}

static void load_history(struct reader *reader, const json_t *object, struct ata_history *history)
{
	const json_t *ring = json_object_get(object, "ring");

	history->total = load_number(reader, object, "total", LBA48_MAX);
	require(reader, "ring", json_array_size(ring) == MIN(history->total, ATA_HISTORY_EVENTS));
	for (size_t i = 0; i < MIN(history->total, ATA_HISTORY_EVENTS); i++) {
		const json_t *saved = json_array_get(ring, i);
		struct ata_event *event = &history->ring[i];

		event->code = (uint8_t)load_number(reader, saved, "code", UINT8_MAX);
		event->result = (uint8_t)load_number(reader, saved, "result", UINT8_MAX);
		event->count = (uint16_t)load_number(reader, saved, "count", UINT16_MAX);
		event->lba = load_number(reader, saved, "lba", LBA48_MAX);
		event->failed_lba = load_number(reader, saved, "failed_lba", LBA48_MAX);
		event->at_us = load_number(reader, saved, "at_us", INT64_MAX);
	}
}

static void load_security(struct reader *reader, const json_t *object,
			  struct ata_security *security)
{
	security->enabled = load_flag(reader, object, "enabled");
	security->maximum = load_flag(reader, object, "maximum");
	load_password(reader, object, "user_password", security->user_password);
	load_password(reader, object, "master_password", security->master_password);
	security->master_identifier =
		(uint16_t)load_number(reader, object, "master_identifier", UINT16_MAX);
}

static void load_smart(struct reader *reader, const json_t *object, struct ata_smart *smart)
{
	smart->enabled = load_flag(reader, object, "enabled");
	smart->scanned = load_flag(reader, object, "scanned");
	smart->merged_reallocations =
		load_number(reader, object, "merged_reallocations", LBA48_MAX);
	load_history(reader, json_object_get(object, "errors"), &smart->errors);
	load_history(reader, json_object_get(object, "self_tests"), &smart->self_tests);
}

bool ata_settings_load(struct ata_settings *settings, const json_t *record, uint64_t sectors,
		       struct error *error)
{
	struct ata_overlay *overlay = &settings->overlay;
	struct reader reader = { 0 };

	*settings = (struct ata_settings){ 0 };
	overlay->sectors = load_number(&reader, record, "overlay_sectors", sectors);
	overlay->removed_sets =
		(uint16_t)load_number(&reader, record, "overlay_removed_sets", ATA_SETS_ALL);
	settings->limit.sectors = load_number(&reader, record, "limit_sectors",
					      overlay->sectors ? overlay->sectors : sectors);
	settings->limit.by_48_bit_command = load_flag(&reader, record, "limit_by_48_bit_command");
	settings->erasing = load_flag(&reader, record, "erasing");
	load_security(&reader, json_object_get(record, "security"), &settings->security);
	load_smart(&reader, json_object_get(record, "smart"), &settings->smart);
	if (reader.bad_key)
		return error_set(error, "the ATA setting \"%s\" is missing or out of range",
				 reader.bad_key);
	return true;
}
