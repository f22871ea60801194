# What the tests of `spindle run` and of the host tools need.

UNPACKED_TOOLS := build/unpacked/tools

test-scripts: $(UNPACKED_TOOLS)

$(UNPACKED_TOOLS):
	@$(NEED) --unpack $@ hdparm smartmontools udftools

# Calls each hook of the preload library, under `spindle run`.
SCRIPT_HELPERS += hook-tests

$(O)/hook-tests: $(call objects,$(call sources,tests/tools/hooks) $(TEST_SUPPORT)) $(O)/libspindle.a
	$(LINK) $(WRAPPED) -lcheck_pic -lsubunit $(LIBRARIES)
