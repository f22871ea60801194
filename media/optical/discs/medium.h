/* What sets one kind of disc apart from another: its figures, and a few operations. */
#pragma once

#include "media/optical/burning/recording.h"
#include "media/optical/mmc/format.h"
#include "media/optical/outline.h"
#include "media/unit/survey.h"

enum {
	DISC_BLOCK_BYTES = 2048,
	DVD_ECC_BLOCKS = 16,
	DVD_SINGLE_SPEED_KBPS = 1385,
	CD_PACKET_BLOCKS = 32,
	CD_LINK_BLOCKS = 7,
	MEDIUM_WRITE_SPEEDS = 3,
};

enum close_function {
	CLOSE_STOP_FORMAT,
	CLOSE_TRACK,
	CLOSE_SESSION,
};

#define STATE_BIT(state) (1U << (state))

/* What READ DVD STRUCTURE tells of a DVD. */
struct dvd_book {
	uint8_t type_and_version;
	uint32_t first_sector;
	uint32_t sectors;
};

struct medium {
	uint32_t min_blocks; /* the least and the most that a complete format can give */
	uint32_t max_blocks;
	uint32_t default_blocks;    /* what a disc that comes formatted has */
	uint32_t packet_blocks;	    /* a formatted size is a multiple of it */
	uint32_t own_states;	    /* STATE_BITs of the format states that not every disc has */
	const struct dvd_book *dvd; /* NULL for a CD */
	const struct recording_rules *recording; /* NULL if it cannot be burned, nor blanked */

	uint16_t single_speed_kbps;
	uint8_t read_speed;			   /* as multiples of that */
	uint8_t write_speeds[MEDIUM_WRITE_SPEEDS]; /* the fastest first */

	const struct format_type *format_types; /* ends with one that has no `begin` */
	/* The formats that the present state accepts. */
	void (*offer)(const struct unit *unit, struct offers *offers);
	/* Completes an outline that holds what all discs in this state have in common. */
	void (*outline)(const struct unit *unit, struct outline *outline);
	/* To a formatted disc. False: it has failed the command. */
	bool (*write)(struct unit *unit, struct command *command);
	/* CLOSE TRACK/SESSION, unless the disc is sequential. */
	enum outcome (*close)(struct unit *unit, struct command *command,
			      enum close_function function);

	/* Optional: instead of format_apply_plan(), when a format's foreground part ends. */
	enum sense_code (*complete_format)(struct unit *unit);
	/* Optional: how far the format has come, where that is not the whole size. */
	uint32_t (*formatted_blocks)(const struct unit *unit);
	/* Optional: draws a disc whose blocks do not simply run from the hub outwards. */
	void (*survey)(const struct unit *unit, struct survey *survey);
};

extern const struct medium cd_rw;
extern const struct medium dvd_rw;
extern const struct medium dvd_ram;
extern const struct medium dvd_plus_rw;

/* NULL for a kind that is no disc. */
const struct medium *medium_of(enum medium_kind kind);
