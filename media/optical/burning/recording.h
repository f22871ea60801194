/* The tracks and sessions of a disc that is written sequentially. It knows nothing of commands. */
#pragma once

#include "sense/bytes.h"

enum {
	RECORDING_MAX_TRACKS = 99,
	OPEN_TRACK = 0xff, /* in place of a number: the last track, while it can be written */
};

/* The Write Type of mode page 05h. */
enum write_method {
	WRITE_PACKETS, /* on a DVD: incremental */
	WRITE_TRACK_AT_ONCE,
	WRITE_SESSION_AT_ONCE, /* on a DVD: disc-at-once */
};

/* A track's control nibble, and the format of its blocks. */
enum {
	TRACK_MODE_INCREMENTAL = 0x1,
	TRACK_MODE_COPY_PERMITTED = 0x2,
	TRACK_MODE_DATA = 0x4,
	TRACK_MODE_PACKET_DATA =
		TRACK_MODE_DATA | TRACK_MODE_COPY_PERMITTED | TRACK_MODE_INCREMENTAL,
	DATA_MODE_1 = 1,
	DATA_MODE_XA = 2,
};

/* All in blocks. */
struct recording_rules {
	uint32_t end;		    /* where the last possible lead-out begins */
	uint32_t unit_blocks;	    /* a flush pads a track to a multiple of it */
	uint32_t min_track;	    /* closing pads it to this */
	uint32_t run_out;	    /* ends a track written at once, and counts in its size */
	uint32_t track_gap;	    /* between the tracks of a session */
	uint32_t first_session_gap; /* from the end of a session to the next one's first track */
	uint32_t later_session_gap;
};

struct track {
	uint32_t start;
	uint32_t size; /* 0 until it is reserved or closed: it may fill the disc */
	uint32_t written;
	enum write_method method;
	uint8_t session;
	uint8_t track_mode;
	uint8_t data_mode;
	bool closed;
};

struct recording {
	size_t track_count;
	uint8_t closed_sessions;
	bool finalized; /* no further session can follow */
	struct track tracks[RECORDING_MAX_TRACKS];
};

/* How many more blocks a host can write to it. */
uint32_t track_room(const struct recording_rules *rules, const struct track *track);

/* The size of a track that holds so many blocks of data. */
uint64_t track_size_for(const struct recording_rules *rules, enum write_method method,
			uint64_t blocks);

/* Pads it to its size, or gives it one. */
void track_close(const struct recording_rules *rules, struct track *track);

/* Sets the start and session of the track that would come next. False if none can. */
bool recording_place_next(const struct recording *recording, const struct recording_rules *rules,
			  struct track *track);

/* How many tracks lie in closed sessions. */
size_t recording_complete_tracks(const struct recording *recording);

/* Closes the open session, which has a track. A disc with no room for another is finalized. */
void recording_close_session(struct recording *recording, const struct recording_rules *rules,
			     bool allows_next);

/* What a drive does when its cache runs dry: it ends whatever was being written at once. */
void recording_flush(struct recording *recording, const struct recording_rules *rules,
		     bool allows_next_session);

/* The block after the last that was written. */
uint32_t recording_end(const struct recording *recording);

/* Whether `lba` was written, and in *until the first block after it of which that is not so. */
bool recording_is_readable(const struct recording *recording, uint32_t lba, uint32_t *until);

/* Whether these functions could have made it. */
bool recording_is_sound(const struct recording *recording, const struct recording_rules *rules);
