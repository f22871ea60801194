#include "media/unit/op.h"

#include "media/unit/class.h"
#include "media/unit/spc/shared_ops.h"

enum {
	SERVICE_ACTION_MASK = 0x1f,
	CONTROL_VENDOR_BITS = 0xc0, /* Linux sets one in READ TOC; NACA and LINK are refused */
};

size_t cdb_length(uint8_t opcode)
{
	static const uint8_t by_group[] = {
		6, 10, 10, CDB_MAX_BYTES, 16, 12, CDB_MAX_BYTES, CDB_MAX_BYTES
	};

	return by_group[opcode >> 5];
}

static uint32_t sort_key(const struct op *op)
{
	return (uint32_t)op->opcode << 8 | op->service_action;
}

static const struct op *lowest_in(const struct op_table *table, const struct model *model,
				  uint32_t from_key, const struct op *lowest)
{
	for (const struct op *op = table->rows; op < table->rows + table->count; op++)
		if (model_has(model, op->needs) && sort_key(op) >= from_key &&
		    (!lowest || sort_key(op) < sort_key(lowest)))
			lowest = op;
	return lowest;
}

/* The model's first row at or after a key. */
static const struct op *lowest_from(const struct model *model, uint32_t key)
{
	const struct op *lowest = NULL;

	for (const struct op_table *const *table = model->device_class->op_tables; *table; table++)
		lowest = lowest_in(*table, model, key, lowest);
	lowest = lowest_in(&shared_ops, model, key, lowest);
	return lowest_in(&reservation_ops, model, key, lowest);
}

const struct op *op_next(const struct model *model, const struct op *previous)
{
	return lowest_from(model, previous ? sort_key(previous) + 1 : 0);
}

const struct op *op_find(const struct model *model, uint8_t opcode, uint8_t service_action)
{
	const uint32_t key = (uint32_t)opcode << 8 | service_action;
	const struct op *op = lowest_from(model, key);

	return op && sort_key(op) == key ? op : NULL;
}

uint8_t op_service_action(const uint8_t cdb[static CDB_MAX_BYTES])
{
	return cdb[1] & SERVICE_ACTION_MASK;
}

uint8_t op_usable_bits(const struct op *op, size_t byte)
{
	if (byte == 0)
		return 0xff;
	if (byte == 1 && op->flags & OP_SERVICE_ACTION)
		return op->usable[byte] | SERVICE_ACTION_MASK;
	if (byte == cdb_length(op->opcode) - 1)
		return op->usable[byte] | CONTROL_VENDOR_BITS;
	return op->usable[byte];
}

uint64_t op_field(const struct op *op, struct cdb_field field,
		  const uint8_t cdb[static CDB_MAX_BYTES])
{
	return get_be(cdb + field.at, field.width) & get_be(op->usable + field.at, field.width);
}
