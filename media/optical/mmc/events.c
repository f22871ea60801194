#include "media/optical/mmc/events.h"

#include "media/optical/drive.h"
#include "media/optical/mmc/mmc.h"

#include <string.h>

enum event_class {
	CLASS_OPERATIONAL = 1,
	CLASS_POWER = 2,
	CLASS_MEDIA = 4,
};

enum {
	EVENT_POLLED = 0x01,
	EVENT_CLASSES_AT = 4,
	SUPPORTED_CLASSES = 1 << CLASS_OPERATIONAL | 1 << CLASS_POWER | 1 << CLASS_MEDIA,

	NO_EVENT_AVAILABLE = 0x80,
	EVENT_REPLY_BYTES = 8,
	POWER_ACTIVE = 0x01,
	MEDIA_TRAY_OPEN = 0x01,
	MEDIA_PRESENT = 0x02,
};

static void remove_at(struct media_events *events, size_t index)
{
	events->count--;
	memmove(&events->queue[index], &events->queue[index + 1],
		(events->count - index) * sizeof(events->queue[0]));
}

void media_events_add(struct media_events *events, enum media_event event)
{
	for (size_t i = 0; i < events->count; i++)
		if (events->queue[i] == event)
			remove_at(events, i);
	events->queue[events->count++] = event;
}

static void report_media(struct unit *unit, struct command *command)
{
	struct media_events *events = &drive_of(unit)->events;
	struct reply *reply = &command->reply;

	reply_u8(reply, 2, CLASS_MEDIA);
	reply_u8(reply, 4, events->count ? events->queue[0] : MEDIA_NO_CHANGE);
	reply_u8(reply, 5,
		 (drive_medium(unit) ? MEDIA_PRESENT : 0) |
			 (unit->tray_open ? MEDIA_TRAY_OPEN : 0));
	/* A host that asks for the header alone has not seen the event. */
	if (events->count && command->length > 4)
		remove_at(events, 0);
}

/* A class that has an event comes first, and otherwise the lowest that was asked for. */
enum outcome mmc_get_event_status_notification(struct unit *unit, struct command *command)
{
	unsigned classes = command->cdb[EVENT_CLASSES_AT] & SUPPORTED_CLASSES;
	struct reply *reply = &command->reply;

	if (!(command->cdb[1] & EVENT_POLLED))
		return command_refuse_cdb(command, RULE_NONE, 1, 0);
	reply_u8(reply, 3, SUPPORTED_CLASSES);
	if (classes)
		reply_extend(reply, EVENT_REPLY_BYTES);

	if (classes == 1 << CLASS_MEDIA ||
	    (classes & 1 << CLASS_MEDIA && drive_of(unit)->events.count)) {
		report_media(unit, command);
	} else if (classes & 1 << CLASS_OPERATIONAL) {
		reply_u8(reply, 2, CLASS_OPERATIONAL);
	} else if (classes) {
		reply_u8(reply, 2, CLASS_POWER);
		reply_u8(reply, 5, POWER_ACTIVE);
	} else {
		reply_u8(reply, 2, NO_EVENT_AVAILABLE);
	}
	reply_length(reply, 0, 2);
	return OUTCOME_DONE;
}
