#include "tests/unit/rule_tally.h"

#include "tests/support/test.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

/* Shared, since Check runs each test in a process of its own. */
static _Atomic uint64_t *exercised;

void rule_tally_add(struct rule_set rules)
{
	atomic_fetch_or(exercised, rules.bits);
}

static bool every_rule_was_exercised(void)
{
	bool all = true;

	for (enum rule_id id = RULE_NONE + 1; id < RULE_COUNT; id++) {
		if (!rule_set_has((struct rule_set){ *exercised }, id)) {
			printf("No test exercised the rule %s.\n", rule_get(id)->name);
			all = false;
		}
	}
	return all;
}

__attribute__((constructor)) static void open_tally(void)
{
	exercised = mmap(NULL, sizeof(*exercised), PROT_READ | PROT_WRITE,
			 MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (exercised == MAP_FAILED)
		abort();
	test_register_final_check(every_rule_was_exercised);
}
