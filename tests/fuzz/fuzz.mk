# make fuzz       each libFuzzer target for FUZZ_SECONDS; what it learns stays in build/fuzz/corpus/
# make test-fuzz  each for FUZZ_RUNS inputs from a fixed seed, unoptimised since that builds faster
#
# Each tests/fuzz/NAME.c is a target, with seeds/NAME/ and NAME.dict if it has them. ONLY=NAME
# picks some.

FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= 1000
FUZZ_TARGETS = $(or $(ONLY),$(basename $(notdir $(wildcard tests/fuzz/*.c))))
FUZZ_SUPPORT := $(call sources,tests/fuzz/support) $(wildcard tests/unit/store/memory_*.c)
FUZZ_FLAGS := -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all
MORE_TEST_TARGETS += test-fuzz

.PHONY: fuzz test-fuzz
.SECONDARY: $(call objects,$(call sources,tests/fuzz) $(FUZZ_SUPPORT))

$(O)/fuzz-%: $(call objects,tests/fuzz/%.c $(FUZZ_SUPPORT)) $(O)/libspindle.a
	$(LINK) -fsanitize=fuzzer $(LIBRARIES)

$(O)/fuzz-ini: LIBRARIES += -Wl,--wrap=file_read

# $(call build_fuzzers,DIRECTORY,OPTIMISATION)
build_fuzzers = $(SUBMAKE) O=$(1) CC=clang CFLAGS='$(2) $(FUZZ_FLAGS)' $(FUZZ_TARGETS:%=$(1)/fuzz-%)

fuzz:
	@$(NEED) .ci/packages/build .ci/packages/test-fuzz
	@$(call build_fuzzers,build/fuzz,-O1)
	tests/fuzz/run.sh build/fuzz '$(FUZZ_TARGETS)' -max_total_time=$(FUZZ_SECONDS)

test-fuzz:
	@$(call build_fuzzers,build/fuzz-quick,-O0)
	@rm -rf build/fuzz-quick/corpus
	tests/fuzz/run.sh build/fuzz-quick '$(FUZZ_TARGETS)' -seed=1 -runs=$(FUZZ_RUNS)
