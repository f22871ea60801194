#include "media/disk/platter/fields.h"

#include "media/disk/platter/geometry.h"

#include <nettle/base16.h>

bool field_is_damaged(const char *member, struct error *error)
{
	return error_set(error, "the disk's \"%s\" is damaged", member);
}

bool field_number(const json_t *record, const char *member, uint64_t most, uint64_t *number,
		  struct error *error)
{
	const json_t *value = json_object_get(record, member);

	*number = (uint64_t)json_integer_value(value);
	return (json_is_integer(value) && *number <= most) || field_is_damaged(member, error);
}

bool field_flag(const json_t *record, const char *member, bool *flag, struct error *error)
{
	const json_t *value = json_object_get(record, member);

	*flag = json_is_true(value);
	return json_is_boolean(value) || field_is_damaged(member, error);
}

bool field_table(const json_t *record, const char *member, size_t limit, struct table *table,
		 struct error *error)
{
	enum unpacking result = table_unpack(table, json_object_get(record, member), limit);

	if (result == UNPACK_NO_MEMORY)
		return error_no_memory(error);
	return result == UNPACKED || field_is_damaged(member, error);
}

json_t *field_of_bytes(const uint8_t *bytes, size_t len)
{
	char text[BASE16_ENCODE_LENGTH(BLOCK_MAX_BYTES)];

	base16_encode_update(text, len, bytes);
	return json_stringn_nocheck(text, BASE16_ENCODE_LENGTH(len));
}

bool field_bytes(const json_t *record, const char *member, size_t most, uint8_t *bytes, size_t *len,
		 struct error *error)
{
	const json_t *value = json_object_get(record, member);
	size_t text_len = json_string_length(value);
	struct base16_decode_ctx decoder;

	base16_decode_init(&decoder);
	return (json_is_string(value) && text_len <= BASE16_ENCODE_LENGTH(most) &&
		base16_decode_update(&decoder, len, bytes, text_len, json_string_value(value)) &&
		base16_decode_final(&decoder)) ||
	       field_is_damaged(member, error);
}
