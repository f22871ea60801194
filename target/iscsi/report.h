/* Tells whoever runs the target what happened. engine.h has the reports that carriers make too. */
#pragma once

#include "target/iscsi/engine.h"

#include <stdarg.h>

enum {
	NO_LUN = -1
};

void report(const struct session *session, enum portal_event_kind kind, int lun, const char *format,
	    ...) PRINTF_LIKE(4);
void report_list(const struct session *session, enum portal_event_kind kind, int lun,
		 const char *format, va_list arguments) __attribute__((format(printf, 4, 0)));

/* With the keys as they were negotiated. */
void report_login(const struct session *session);
