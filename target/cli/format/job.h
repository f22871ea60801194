/* One run of `spindle format`, and the steps that every kind of drive shares. */
#pragma once

#include "target/cli/arguments.h"
#include "target/cli/format/host.h"
#include "target/cli/progress.h"

struct job {
	const struct arguments *arguments;
	struct host *host;
	struct progress_bar bar;
	const char *unfinished_bar; /* its label */
	bool dry_run;
	bool waits;
};

struct capacity {
	uint64_t blocks;
	uint32_t block_bytes;
};

/* How each kind of drive is formatted. */
struct formatter {
	const char *drive_kind;
	const char *options; /* those that suit it, as "dpry|dcrt" */
	bool (*run)(struct job *job, struct error *error);
};

extern const struct formatter optical_formatter;
extern const struct formatter disk_formatter;
extern const struct formatter ata_formatter;

/* Puts an answer that is not GOOD into words. Returns false. */
bool exchange_refuse(const struct exchange *exchange, struct error *error);

/* Each fails unless the answer is GOOD. In a dry run, a change is printed and not sent. */
bool job_ask(struct job *job, struct exchange *exchange, struct error *error);
bool job_change(struct job *job, struct exchange *exchange, struct error *error);

/* Refuses a command that --no-wait cannot apply to. Ask before anything is changed. */
bool job_may_send(const struct job *job, const struct exchange *exchange, struct error *error);

bool job_clear_attentions(struct job *job, struct error *error);
bool job_finds_corrupt(struct job *job);
bool job_read_capacity(struct job *job, struct capacity *capacity, struct error *error);

/* MODE SELECT(10). The list begins with its header. */
bool job_select_mode(struct job *job, struct span list, struct error *error);

/* Whether there is an operation to follow. If it has only begun, says so. */
bool job_should_follow(struct job *job);

/* Draws the progress that the sense data reports, until the operation is over. */
bool job_follow(struct job *job, const char *label, struct error *error);

/* Fills the bar, once the operation is known to have succeeded. */
void job_end_progress(struct job *job);

/* Says that the format is done, and what the medium now holds. */
bool job_report_capacity(struct job *job, struct error *error);
