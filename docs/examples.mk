.PHONY: run

run:
	@$(NEED) .ci/packages/build
	@$(SUBMAKE) -s all
	@SPINDLE=$(O)/spindle docs/examples/demo.sh

SCRIPT_HELPERS += format-disc

$(O)/format-disc: $(call objects,docs/examples/format-disc.c)
	$(LINK) -liscsi
