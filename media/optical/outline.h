/*
 * A disc as a host is told of it. The status commands only encode an outline, each its own part,
 * so that they cannot disagree with one another.
 */
#pragma once

#include "media/optical/burning/recording.h"

struct unit;

enum profile {
	PROFILE_NONE = 0x00,
	PROFILE_CD_RW = 0x0a,
	PROFILE_DVD_RAM = 0x12,
	PROFILE_DVD_RW_OVERWRITE = 0x13,
	PROFILE_DVD_RW_SEQUENTIAL = 0x14,
	PROFILE_DVD_PLUS_RW = 0x1a,
};

/* The features of GET CONFIGURATION that come and go with the disc. */
enum ability {
	CAN_READ_RANDOMLY = 1 << 0,
	CAN_READ_CD = 1 << 1,
	CAN_READ_DVD = 1 << 2,
	CAN_WRITE_RANDOMLY = 1 << 3,
	CAN_WRITE_INCREMENTALLY = 1 << 4,
	CAN_FORMAT = 1 << 5,
	CAN_MANAGE_DEFECTS = 1 << 6,
	CAN_OVERWRITE_CD = 1 << 7,
	CAN_WRITE_PLUS_RW = 1 << 8,
	CAN_OVERWRITE_DVD_RW = 1 << 9,
	CAN_BURN_CD = 1 << 10,
	CAN_BURN_DVD = 1 << 11,
};

enum disc_status {
	DISC_BLANK,
	DISC_APPENDABLE,
	DISC_COMPLETE,
	DISC_OTHER,
};

enum session_status {
	SESSION_EMPTY,
	SESSION_INCOMPLETE,
	SESSION_COMPLETE = 3,
};

enum background_status {
	BACKGROUND_NONE,
	BACKGROUND_SUSPENDED,
	BACKGROUND_RUNNING,
	BACKGROUND_COMPLETE,
};

enum capacity_kind {
	CAPACITY_UNFORMATTED = 1,
	CAPACITY_FORMATTED,
	CAPACITY_UNKNOWN, /* no disc, or one in the intermediate state */
};

/* Byte 6 of READ TRACK INFORMATION. */
enum track_flag {
	TRACK_FIXED_PACKETS = 0x10,
	TRACK_PACKETS = 0x20,
	TRACK_BLANK = 0x40,
	TRACK_RESERVED = 0x80,
};

enum {
	DISC_TYPE_CD_ROM = 0x00,
	DISC_TYPE_CD_XA = 0x20,
	DISC_TYPE_UNDEFINED = 0xff,
};

struct track_outline {
	uint32_t start;
	uint32_t size;
	uint32_t recorded; /* blocks of a sequential track that hold data */
	bool is_writable;  /* at `next_writable`, for `free` blocks */
	uint32_t next_writable;
	uint32_t free;
	uint32_t packet_blocks;
	uint8_t session;
	uint8_t flags;
	uint8_t track_mode;
	uint8_t data_mode;
};

struct outline {
	enum profile profile;
	uint32_t abilities;

	enum disc_status status;
	enum session_status last_session;
	enum background_status background;
	uint8_t disc_type;

	/* The first descriptor of READ FORMAT CAPACITIES. */
	enum capacity_kind capacity_kind;
	uint32_t capacity_blocks;

	size_t track_count;	/* at least 1 with a disc; the blank rest of a disc counts as one */
	size_t complete_tracks; /* those in complete sessions, which the TOC lists */
	struct track_outline tracks[RECORDING_MAX_TRACKS];
};

/* Also of an empty drive. */
void outline_disc(const struct unit *unit, struct outline *outline);

/* Where the last complete session ends; 0 if there is none. */
uint32_t outline_lead_out(const struct outline *outline);

/* The block before that, or 0. */
uint32_t outline_last_lba(const struct outline *outline);

/* The number of the first track in the session of track `number`. */
size_t outline_first_of_session(const struct outline *outline, size_t number);

/* The number of the last track that begins at or before `lba`, or else of the first. */
size_t outline_track_at(const struct outline *outline, uint64_t lba);
