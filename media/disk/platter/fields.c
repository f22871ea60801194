#include "media/disk/platter/fields.h"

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
