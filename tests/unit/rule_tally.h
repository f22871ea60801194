/* Fails the run if any named rule was never exercised by a test. */
#pragma once

#include "media/format/rules.h"

void rule_tally_add(struct rule_set rules);
