/*
 * The SCSI target: every drive, and the initiators that are attached to them. This is all that a
 * transport needs. Nothing here is thread-safe, blocks or reads a clock.
 */
#pragma once

#include "media/format/machine.h"
#include "media/store/storage.h"
#include "media/unit/command.h"
#include "media/unit/spec.h"

enum {
	SHELF_MAX_UNITS = 256,
	NEXUS_PORT_MAX = 255,
};

struct shelf;
struct unit;
struct nexus; /* one initiator port: its attentions, reservations and tray locks */

/* Any of the functions may be NULL, and none may call back into the shelf to change it. */
struct shelf_observer {
	void *context;
	/* Before the transport learns of it. `unit` is NULL for a LUN that has none. */
	void (*command_finished)(void *context, const struct unit *unit,
				 const struct command *command);
	void (*state_changed)(void *context, const struct unit *unit, enum format_state from,
			      enum format_state to, const char *cause, uint64_t at_us);
	/* The machine failed us, as opposed to the emulated drive: a full disk, say. */
	void (*host_failed)(void *context, const struct unit *unit, const struct error *failure);
};

enum reset_kind {
	RESET_UNIT,
	RESET_TARGET,
	RESET_POWER,
};

/*
 * Builds the drives from their specs and, unless `fresh`, from what was saved. It changes no file,
 * so a wrong spec costs nothing. The specs, storage and observer must outlive the shelf.
 */
struct shelf *shelf_open(struct storage *storage, const struct drive_spec *specs, size_t count,
			 bool fresh, const struct shelf_observer *observer, struct error *error);

/*
 * Discards what `fresh` replaces, and begins to save the new drives. Wait until it has settled; a
 * save that fails meanwhile goes to the observer's host_failed().
 */
bool shelf_start(struct shelf *shelf, struct error *error);

/* Cuts the power, and begins to save all that was written. Wait until it has settled. */
void shelf_stop(struct shelf *shelf);

/* Whether every save and flush has ended, and all that fell due has happened. */
bool shelf_is_settled(const struct shelf *shelf);

/* The shelf must be settled, and every nexus detached. */
void shelf_close(struct shelf *shelf);

size_t shelf_unit_count(const struct shelf *shelf);

/* Each returns NULL if there is none. */
struct unit *shelf_unit(const struct shelf *shelf, uint32_t lun);
struct unit *shelf_find_unit(const struct shelf *shelf, const char *name);

/* Tells the drives the time, which never goes back. Cheap while nothing is due. */
void shelf_advance(struct shelf *shelf, uint64_t now_us);
uint64_t shelf_now(const struct shelf *shelf);

/* When shelf_advance() next has work, or TIME_NEVER. Cheap; any other call may change it. */
uint64_t shelf_deadline(const struct shelf *shelf);

/*
 * A new nexus has a power-on attention from each unit. `port` tells it from others of the same
 * initiator, across logins: "iqn...,i,0x23d000000001". NULL: out of memory.
 */
struct nexus *shelf_attach(struct shelf *shelf, const char *initiator, const char *port);

/* Releases its locks and its RESERVE. Abort its pending commands first. */
void shelf_detach(struct shelf *shelf, struct nexus *nexus);

const char *nexus_initiator(const struct nexus *nexus);

/* Does what a host's own bus scan would, for transports that stand in for the host's kernel. */
void nexus_clear_attentions(struct nexus *nexus);

/* Whether it has yet to be told that this unit's medium has changed. */
bool nexus_awaits_medium_change(const struct nexus *nexus, uint32_t lun);

/*
 * OUTCOME_PENDING: this command's done() follows, but never from within this call. Any call into
 * the shelf may end other pending commands, and their done() may submit, abort and detach.
 */
enum outcome shelf_submit(struct shelf *shelf, struct command *command);

/* Forgets a pending command: done() is not called. A format that it began goes on. */
void shelf_abort(struct shelf *shelf, struct command *command);

/* Each ends the unit's pending commands with TASK ABORTED. Abort first those that get no status. */
void shelf_clear_tasks(struct shelf *shelf, uint32_t lun);
void shelf_reset(struct shelf *shelf, uint32_t lun, enum reset_kind kind);
