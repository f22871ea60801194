# `make test` runs each of TEST_TARGETS. ONLY=PATTERN narrows one to the files that match:
#   make test-unit ONLY=optical/format

TEST_TARGETS = test-unit test-wire test-scripts $(MORE_TEST_TARGETS)
TEST_SUPPORT := $(call sources,tests/support)

.PHONY: test test-unit test-wire test-scripts

test:
	@$(NEED) $(wildcard .ci/packages/build .ci/packages/test*)
	@set -e; for target in $(TEST_TARGETS); do $(MAKE) --no-print-directory $$target; done

# Every allocation passes through tests/support, which can make one fail.
WRAPPED := $(foreach name,malloc calloc realloc reallocarray strdup,-Wl,--wrap=$(name))

$(O)/unit-tests: $(call objects,$(call sources,tests/unit) $(TEST_SUPPORT)) $(O)/libspindle.a
	$(LINK) $(WRAPPED) -lcheck_pic -lsubunit $(LIBRARIES)

$(O)/wire-tests: $(call objects,$(call sources,tests/wire) $(TEST_SUPPORT)) $(O)/libspindle.a
	$(LINK) $(WRAPPED) -lcheck_pic -lsubunit $(LIBRARIES)

test-unit:
	@$(SUBMAKE) $(SANITIZED_BUILD) $(SANITIZED)/unit-tests
	TEST_JOBS=$(JOBS) $(SANITIZED)/unit-tests $(ONLY)

test-wire:
	@$(SUBMAKE) $(SANITIZED_BUILD) all $(SANITIZED)/wire-tests
	SPINDLE=$(abspath $(SANITIZED)/spindle) TEST_JOBS=$(JOBS) $(SANITIZED)/wire-tests $(ONLY)

# Shell tests: every tests/*/test-*.sh. SCRIPT_HELPERS are the programs that they need built.
test-scripts:
	@$(SUBMAKE) $(SANITIZED_BUILD) all $(addprefix $(SANITIZED)/,$(SCRIPT_HELPERS))
	SPINDLE=$(abspath $(SANITIZED)/spindle) tests/support/run-scripts.sh $(ONLY)
