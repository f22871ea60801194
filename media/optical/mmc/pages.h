/* The mode pages of an optical drive, and what they ask of it. */
#pragma once

#include "media/optical/burning/recording.h"
#include "media/unit/mode.h"

/* Mode page 05h. */
struct write_parameters {
	enum write_method method;
	bool is_test;
	bool allows_next_session;
	bool fixed_packets;
	uint32_t packet_blocks;
	uint8_t track_mode;
	uint8_t data_mode; /* 0 for a block type that is not 2048 bytes of data */
	uint8_t session_format;
};

extern const struct mode_layout optical_pages;

struct write_parameters pages_write_parameters(const struct unit *unit);

/* AWRE and WCE. */
bool pages_replace_on_write(const struct unit *unit);
bool pages_cache_writes(const struct unit *unit);
