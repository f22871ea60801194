/* Gathers what a command sends: immediate data, unsolicited Data-Out, then a burst for each R2T. */
#pragma once

#include "target/iscsi/task/task.h"

/* Takes the command's immediate data. The task is submitted once it has all that it expects. */
void data_out_begin(struct task *task, const struct pdu *command);

void data_out_receive(struct session *session, const struct pdu *pdu);
