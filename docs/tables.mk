# The pages that are made from the code's own tables.

GENERATED_PAGES := rules commands states

.PHONY: docs check-docs

$(O)/generate-page: $(call objects,docs/tables/generate.c) $(O)/libspindle.a
	$(LINK) $(LIBRARIES)

docs: $(O)/generate-page
	$(Q)set -e; for page in $(GENERATED_PAGES); do $< $$page >docs/$$page.md; done

check-docs: $(O)/generate-page
	$(Q)for page in $(GENERATED_PAGES); do $< $$page | diff -u docs/$$page.md - || \
		{ echo "docs/$$page.md is stale: run \`make docs\`" >&2; exit 1; }; done
