/* Answers a finished task: its data, its status and its residual. */
#pragma once

#include "target/iscsi/task/task.h"

void response_send(struct task *task);
