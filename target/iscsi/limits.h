/* How much an initiator may ask for. docs/iscsi.md says what happens beyond each limit. */
#pragma once

enum {
	ISCSI_NAME_MAX = 223,

	LOGIN_MAX_SEGMENT_BYTES = 8192,
	LOGIN_MAX_REQUESTS = 1024,
	TEXT_MAX_BYTES = 64 << 10, /* of one request, however many PDUs carry it */

	SEGMENT_MAX_BYTES = 256 << 10,
	FIRST_BURST_MAX_BYTES = 256 << 10,

	WINDOW_COMMANDS = 256,
	IMMEDIATE_COMMANDS_MAX = 16,
	EARLY_PDUS_MAX = 1024, /* that wait for a lower CmdSN */

	UNSENT_MAX_BYTES = 1 << 20, /* beyond it a session's input is paused */

	/* Buffers. What a session is assured of, it gets however much the others hold. */
	SESSION_ASSURED_BYTES = 4 << 20,
	SESSION_MAX_BYTES = 256 << 20,
	TARGET_MAX_BYTES = 1 << 30,
};
