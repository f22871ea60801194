#include "media/optical/record.h"

enum {
	TRACK_MODE_MAX = 0x0f,
	COMMON_STATES = STATE_BIT(FORMAT_BLANK) | STATE_BIT(FORMAT_FOREGROUND) |
			STATE_BIT(FORMAT_FORMATTED) | STATE_BIT(FORMAT_CORRUPT),
};

static json_t *save_shape(const struct shape *shape)
{
	return json_pack("{sI si si sb}", "blocks", (json_int_t)shape->blocks, "track_mode",
			 shape->track_mode, "data_mode", shape->data_mode, "at_once_only",
			 shape->at_once_only);
}

static json_t *save_plan(const struct plan *plan)
{
	return json_pack("{so sb sb sb}", "shape", save_shape(&plan->shape), "keeps_data",
			 plan->keeps_data, "certifies", plan->certifies, "complete_list",
			 plan->complete_list);
}

static json_t *save_track(const struct track *track)
{
	return json_pack("{sI sI sI si si si si sb}", "start", (json_int_t)track->start, "size",
			 (json_int_t)track->size, "written", (json_int_t)track->written,
			 "write_type", track->method, "session", track->session, "track_mode",
			 track->track_mode, "data_mode", track->data_mode, "closed", track->closed);
}

static json_t *save_recording(const struct recording *recording)
{
	json_t *tracks = json_array();

	for (size_t i = 0; i < recording->track_count; i++) {
		if (json_array_append_new(tracks, save_track(&recording->tracks[i])) != 0) {
			json_decref(tracks);
			return NULL;
		}
	}
	return json_pack("{so si sb}", "tracks", tracks, "closed_sessions",
			 recording->closed_sessions, "finalized", recording->finalized);
}

static json_t *save_sectors(const struct sector_map *map)
{
	return json_pack("{sI so so so}", "spares_used", (json_int_t)map->spares_used, "marks",
			 table_pack(&map->marks), "slipped", table_pack(&map->slipped), "moved",
			 table_pack(&map->moved));
}

json_t *disc_to_record(const struct disc *disc, const struct medium *medium)
{
	json_t *record = json_pack("{so so}", "shape", save_shape(&disc->shape), "plan",
				   save_plan(&disc->plan));
	int failed = 0;

	if (medium->recording)
		failed = json_object_set_new(record, "recording", save_recording(&disc->recording));
	else if (medium == &dvd_ram)
		failed = json_object_set_new(record, "sectors", save_sectors(&disc->sectors));
	if (!failed)
		return record;
	json_decref(record);
	return NULL;
}

/* Reading goes on past a bad value, which counts as 0, and remembers the first. */
struct reader {
	const char *bad_key;
	bool out_of_memory;
};

static bool expect(struct reader *reader, const char *key, bool is_good)
{
	if (!is_good && !reader->bad_key)
		reader->bad_key = key;
	return is_good;
}

static uint32_t read_number(struct reader *reader, const json_t *object, const char *key,
			    uint32_t max)
{
	const json_t *value = json_object_get(object, key);
	json_int_t number = json_integer_value(value);

	return expect(reader, key, json_is_integer(value) && number >= 0 && number <= max)
		       ? (uint32_t)number
		       : 0;
}

static uint8_t read_byte(struct reader *reader, const json_t *object, const char *key, uint8_t max)
{
	return (uint8_t)read_number(reader, object, key, max);
}

static bool read_flag(struct reader *reader, const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	return expect(reader, key, json_is_boolean(value)) && json_is_true(value);
}

static void read_shape(struct reader *reader, const json_t *parent, const struct medium *medium,
		       struct shape *shape)
{
	const json_t *object = json_object_get(parent, "shape");

	shape->blocks = read_number(reader, object, "blocks", medium->max_blocks);
	shape->track_mode = read_byte(reader, object, "track_mode", TRACK_MODE_MAX);
	shape->data_mode = read_byte(reader, object, "data_mode", DATA_MODE_XA);
	shape->at_once_only = read_flag(reader, object, "at_once_only");
	expect(reader, "blocks", shape->blocks % medium->packet_blocks == 0);
}

static void read_plan(struct reader *reader, const json_t *object, const struct medium *medium,
		      struct plan *plan)
{
	read_shape(reader, object, medium, &plan->shape);
	plan->keeps_data = read_flag(reader, object, "keeps_data");
	plan->certifies = read_flag(reader, object, "certifies");
	plan->complete_list = read_flag(reader, object, "complete_list");
}

static void read_track(struct reader *reader, const json_t *object, uint32_t end,
		       struct track *track)
{
	track->start = read_number(reader, object, "start", end);
	track->size = read_number(reader, object, "size", end);
	track->written = read_number(reader, object, "written", end);
	track->method = read_byte(reader, object, "write_type", WRITE_SESSION_AT_ONCE);
	track->session = read_byte(reader, object, "session", RECORDING_MAX_TRACKS);
	track->track_mode = read_byte(reader, object, "track_mode", TRACK_MODE_MAX);
	track->data_mode = read_byte(reader, object, "data_mode", DATA_MODE_XA);
	track->closed = read_flag(reader, object, "closed");
}

static void read_recording(struct reader *reader, const json_t *object,
			   const struct recording_rules *rules, struct recording *recording)
{
	const json_t *tracks = json_object_get(object, "tracks");

	if (!expect(reader, "tracks",
		    json_is_array(tracks) && json_array_size(tracks) <= RECORDING_MAX_TRACKS))
		return;
	recording->track_count = json_array_size(tracks);
	for (size_t i = 0; i < recording->track_count; i++)
		read_track(reader, json_array_get(tracks, i), rules->end, &recording->tracks[i]);
	recording->closed_sessions =
		read_byte(reader, object, "closed_sessions", RECORDING_MAX_TRACKS);
	recording->finalized = read_flag(reader, object, "finalized");
	expect(reader, "tracks", recording_is_sound(recording, rules));
}

static void read_table(struct reader *reader, const json_t *object, const char *name,
		       struct table *table)
{
	enum unpacking result = table_unpack(table, json_object_get(object, name), DEFECTS_MAX);

	reader->out_of_memory |= result == UNPACK_NO_MEMORY;
	expect(reader, name, result != UNPACK_DAMAGED);
}

static void read_sectors(struct reader *reader, const json_t *object, struct sector_map *map)
{
	enum map_result result;

	map->spares_used = read_number(reader, object, "spares_used", RAM_SECTORS);
	read_table(reader, object, "marks", &map->marks);
	read_table(reader, object, "slipped", &map->slipped);
	read_table(reader, object, "moved", &map->moved);
	if (reader->out_of_memory || !expect(reader, "sectors", sector_map_is_sound(map)))
		return;
	result = sector_map_complete(map);
	reader->out_of_memory = result == MAP_NO_MEMORY;
	expect(reader, "sectors", result != MAP_NO_SPARE);
}

static void check_state(struct reader *reader, const struct disc *disc, const struct medium *medium,
			enum format_state state)
{
	bool has_tracks = disc->recording.track_count;

	expect(reader, "state", STATE_BIT(state) & (COMMON_STATES | medium->own_states));
	if (state == FORMAT_BLANK || state == FORMAT_RECORDED)
		expect(reader, "tracks", has_tracks == (state == FORMAT_RECORDED));
	if (state == FORMAT_FORMATTED || !medium->recording)
		expect(reader, "blocks", disc->shape.blocks >= medium->min_blocks);
}

bool disc_from_record(struct disc *disc, const json_t *record, const struct medium *medium,
		      enum format_state state, struct error *error)
{
	struct reader reader = { 0 };

	read_shape(&reader, record, medium, &disc->shape);
	read_plan(&reader, json_object_get(record, "plan"), medium, &disc->plan);
	if (medium->recording) {
		read_recording(&reader, json_object_get(record, "recording"), medium->recording,
			       &disc->recording);
	} else if (medium == &dvd_ram) {
		disc->sectors.blocks = disc->shape.blocks;
		read_sectors(&reader, json_object_get(record, "sectors"), &disc->sectors);
	}
	check_state(&reader, disc, medium, state);
	if (reader.out_of_memory)
		return error_no_memory(error);
	return !reader.bad_key ||
	       error_set(error, "the disc's \"%s\" is missing or impossible", reader.bad_key);
}
