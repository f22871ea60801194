# make coverage: the lines of media/ and sense/ that the unit tests run. The counts for each line
# are left in build/coverage/report/.

COVERAGE_MIN_PERCENT := 95
COVERED := build/coverage

.PHONY: coverage

coverage:
	@$(NEED) .ci/packages/build .ci/packages/test
	@$(SUBMAKE) O=$(COVERED) CC=gcc CFLAGS='-O0 --coverage' $(COVERED)/unit-tests
	@find $(COVERED) -name '*.gcda' -delete
	TEST_JOBS=$(JOBS) $(COVERED)/unit-tests
	@tests/coverage/report.sh $(COVERED) $(COVERAGE_MIN_PERCENT) $(call sources,media sense)
