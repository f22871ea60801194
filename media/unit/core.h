/* The part of a unit that no device class sees, and what the files of this folder share of it. */
#pragma once

#include "media/unit/catalog.h"
#include "media/unit/mode_values.h"
#include "media/unit/reservation.h"
#include "media/unit/unit.h"

/* What one unit keeps for one initiator. */
struct nexus_link {
	uint16_t attentions; /* a bit for each enum attention */
	bool prevents_removal;
};

struct nexus {
	char initiator[NEXUS_PORT_MAX + 1];
	char port[NEXUS_PORT_MAX + 1];
	TAILQ_ENTRY(nexus) link;
	size_t link_count;
	struct nexus_link links[]; /* by LUN */
};

struct shelf {
	struct storage *storage;
	const struct shelf_observer *observer;
	bool fresh;
	uint64_t now_us;
	uint64_t deadline_us; /* the earliest of the units' */
	TAILQ_HEAD(, nexus) nexuses;
	size_t unit_count;
	struct core *units[SHELF_MAX_UNITS];
};

/* A change of state that is reported once it is durable. */
struct transition {
	enum format_state to;
	const char *cause;
	uint64_t at_us;
};

enum {
	TRANSITIONS_MAX = 8
};

struct saving {
	bool wanted; /* memory is ahead of the record, and nobody may know yet */
	bool wanted_by_next_flush;
	bool snapshot_wanted;
	bool catalog_wanted;   /* after the media that it names */
	bool catalog_in_doubt; /* a write failed, perhaps after its rename: no data is safe yet */
	bool spoiled;	       /* the change was abandoned midway: go back to the record */
	bool under_way;
	bool flush_wanted;
	bool flush_under_way;
	bool broken; /* the record would not load again, so nothing is known of the medium */
	enum format_state reported;
	size_t transition_count;
	struct transition transitions[TRANSITIONS_MAX];
};

struct formatting {
	const struct nexus *requester; /* NULL once it has gone */
	uint32_t checkpoints;	       /* how many 64ths of a background format are saved */
	enum sense_code deferred_error;
};

struct faults {
	struct fault *list;
	size_t count;
	bool has_postponed;
	struct fault postponed; /* struck a format for which no command waited */
};

/* The medium that a request is replacing; it is put back if the request fails. */
struct change {
	bool under_way;
	struct store *old_store;
	struct catalog old_catalog;
	struct store *snapshot; /* the one that is being saved or restored */
};

TAILQ_HEAD(command_queue, command);

struct core {
	struct unit unit;
	struct shelf *shelf;
	uint32_t lun;
	const struct op *ops[UINT8_MAX + 1]; /* each opcode's first row */

	struct command_queue waiting[WAIT_COUNT];
	TAILQ_HEAD(, request) requests;
	struct command *submitted; /* its done() must not be called yet */
	bool scheduling;
	bool reset_wanted;
	enum reset_kind reset_kind;
	uint64_t deadline_us;

	struct catalog catalog;
	struct saving saving;
	struct change change;
	struct formatting formatting;
	struct faults faults;
	struct mode_values mode;
	struct reservations reservations;
	struct rule_set violations;
	bool stopped;
};

#define core_of(pointer) CONTAINER_OF(pointer, struct core, unit)

static inline const struct device_class *class_of(const struct core *core)
{
	return core->unit.model->device_class;
}

static inline struct nexus_link *link_of(const struct core *core, const struct command *command)
{
	return &command->nexus->links[core->lun];
}

/* unit.c: a unit's life. */
struct core *core_open(struct shelf *shelf, const struct drive_spec *spec, struct error *error);
void core_close(struct core *core);
bool core_is_removable(const struct core *core);
/* Puts all that is volatile as a reset leaves it. The format machine is the caller's business. */
void core_restart(struct core *core, enum reset_kind kind);

/* dispatch.c: gates a command and runs its handler. */
enum outcome dispatch(struct core *core, struct command *command);
/* Clears and returns an attention or a deferred error; SENSE_NONE if there is neither. */
struct sense dispatch_take_pending_sense(struct core *core, struct command *command);

/* scheduler.c: what runs when. */
enum outcome scheduler_submit(struct core *core, struct command *command);
void scheduler_run(struct core *core);
/* Whether a command may begin at once. */
bool scheduler_is_free(const struct core *core);
bool scheduler_is_settled(const struct core *core);
/* Moves a command to the end of a queue, or with WAIT_NOTHING out of all. */
enum outcome scheduler_hold(struct core *core, struct command *command, enum command_wait wait);
void scheduler_move_all(struct core *core, enum command_wait from, enum command_wait to);
/* Ends pending commands with TASK ABORTED: those of one initiator, or with NULL all. */
void scheduler_abort_tasks(struct core *core, const struct nexus *nexus);
/* Aborts the tasks now; the reset itself waits for a save that is under way. */
void scheduler_reset(struct core *core, enum reset_kind kind);

/* saving.c: making changes durable, or taking them back. */
void saving_begin(struct core *core);
void saving_begin_catalog(struct core *core);
void saving_begin_snapshot(struct core *core);
void saving_begin_flush(struct core *core);
void saving_note_transition(struct core *core, const char *cause, uint64_t at_us);
void saving_report_transitions(struct core *core);
void saving_report_failure(const struct core *core, const struct error *failure);

/* record.c: a medium's record. */
enum load_mode {
	LOAD_AFTER_POWER_CUT,
	LOAD_AS_SAVED, /* a running format goes on */
};
json_t *record_build(const struct core *core);
bool record_load(struct core *core, const json_t *record, enum load_mode mode, struct error *error);
bool record_has_running_job(const json_t *record);
/* MEDIUM_NONE if the record names none. */
enum medium_kind record_medium_kind(const json_t *record);

/* formatting.c: a format's course in time. */
uint64_t formatting_deadline(const struct core *core);
void formatting_step(struct core *core, uint64_t at_us);
bool formatting_raise(struct core *core, enum format_event event, uint64_t at_us);
/* Tells the waiting command, or else the next one, that the format has failed. */
void formatting_report_failure(struct core *core, enum sense_code code);
/* What the format state gives in place of GOOD; SENSE_NONE if nothing. */
struct sense formatting_sense(const struct core *core);

/* fault.c */
bool faults_add(struct core *core, const struct fault *fault, struct error *error);
/* The fault that strikes this command, or NULL. */
const struct fault *faults_match(struct core *core, const struct command *command);
enum outcome faults_strike(struct core *core, const struct fault *fault, struct command *command);
/* Readies the faults that wait for a format: for one that begins, or for one found midway. */
void faults_arm(struct core *core, const struct command *format);
void faults_arm_ahead(struct core *core);
uint64_t faults_deadline(const struct core *core);
void faults_strike_format(struct core *core, uint64_t at_us);

/* attention.c */
void attention_raise_for(struct nexus_link *link, enum attention attention);
/* Clears and returns the first that is pending, or SENSE_NONE. */
enum sense_code attention_take(struct nexus_link *link);

/* tray.c */
void tray_move(struct core *core, bool open, const struct nexus *mover);
/* An initiator that prevents removal, or NULL. */
const struct nexus *tray_locker(const struct core *core);

/* request.c: the tester's changes, a step at a time. */
enum step_result {
	STEP_FAILED,
	STEP_AGAIN, /* once what it began is durable */
	STEP_DONE,
};
void request_step(struct core *core);
void request_fail(struct core *core, const struct error *failure);
bool request_check_name(const char *what, const char *name, struct error *error);

/* medium.c: bringing a medium into the unit. */
bool medium_seed(struct core *core, const struct medium_spec *spec, struct error *error);
/* Opens the one that the catalog names. Its absence is no error. */
bool medium_open(struct core *core, bool *found, struct error *error);
/* At start-up: the saved medium, or else the one of the spec. */
bool medium_open_first(struct core *core, struct error *error);
/* The other unit that holds a named disc, or NULL. */
const struct core *medium_holder(const struct core *core, const char *disc);

/* change.c: replacing the medium or the catalog, whole or not at all. */
bool change_begin(struct core *core, struct error *error);
void change_take_out_medium(struct core *core);
enum step_result change_finish(struct core *core);
void change_undo(struct core *core);

/* disc_change.c and snapshot.c */
enum step_result step_change_disc(struct core *core, struct request *request, struct error *error);
enum step_result step_save_snapshot(struct core *core, struct request *request,
				    struct error *error);
enum step_result step_restore_snapshot(struct core *core, struct request *request,
				       struct error *error);
enum step_result step_delete_snapshot(struct core *core, struct request *request,
				      struct error *error);
