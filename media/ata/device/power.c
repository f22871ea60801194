/* Power management. The standby timer runs on virtual time, and spinning up takes none. */
#include "media/ata/device/op.h"

enum {
	POWER_MODE_STANDBY = 0x00,
	POWER_MODE_ACTIVE = 0xff,
};

/* The Count register of STANDBY and IDLE. TIME_NEVER stands for the reserved value. */
static uint64_t timer_period_us(uint16_t count)
{
	switch (count) {
	case 252:
		return 21 * MINUTE_US;
	case 253:
		return 8 * HOUR_US;
	case 254:
		return TIME_NEVER;
	case 255:
		return 21 * MINUTE_US + 15 * SECOND_US;
	default:
		return count <= 240 ? 5 * SECOND_US * count : 30 * MINUTE_US * (count - 240U);
	}
}

static bool set_timer(struct ata_device *device, const struct ata_request *request)
{
	uint64_t period_us = timer_period_us(request->registers.count);

	if (period_us == TIME_NEVER)
		return false;
	device->live.standby_after_us = period_us;
	return true;
}

static enum ata_result standby_immediate(struct ata_device *device, struct ata_request *request)
{
	(void)request;
	device->live.standby = true;
	return ATA_DONE_ONCE_FLUSHED;
}

static enum ata_result idle_immediate(struct ata_device *device, struct ata_request *request)
{
	(void)request;
	device->live.standby = false;
	device->live.last_access_us = unit_now(device->unit);
	return ATA_DONE;
}

static enum ata_result standby(struct ata_device *device, struct ata_request *request)
{
	return set_timer(device, request) ? standby_immediate(device, request) : ATA_ABORTED;
}

static enum ata_result idle(struct ata_device *device, struct ata_request *request)
{
	return set_timer(device, request) ? idle_immediate(device, request) : ATA_ABORTED;
}

static enum ata_result check_power_mode(struct ata_device *device, struct ata_request *request)
{
	const struct ata_volatile *live = &device->live;
	bool timed_out = live->standby_after_us &&
			 unit_now(device->unit) - live->last_access_us >= live->standby_after_us;

	request->registers.count =
		live->standby || timed_out ? POWER_MODE_STANDBY : POWER_MODE_ACTIVE;
	return ATA_DONE;
}

const struct ata_op ata_power_ops[] = {
	{ "STANDBY IMMEDIATE", standby_immediate, .code = ATA_STANDBY_IMMEDIATE },
	{ "IDLE IMMEDIATE", idle_immediate, .code = ATA_IDLE_IMMEDIATE },
	{ "STANDBY", standby, .code = 0xe2 },
	{ "IDLE", idle, .code = 0xe3 },
	{ "CHECK POWER MODE", check_power_mode, .code = 0xe5 },
	/* A translator wakes a sleeping device before the next command, and finds it in standby. */
	{ "SLEEP", standby_immediate, .code = 0xe6 },
	{ 0 },
};
