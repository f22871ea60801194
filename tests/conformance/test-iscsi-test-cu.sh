#!/usr/bin/env bash
# libiscsi's conformance tests. Their summary counts a skip as a pass, so this reads each verdict.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

SKIPS=$ROOT/tests/conformance/skips.txt

# At 1 GiB and above, the tests of READ (6) at the end of the disk skip themselves in silence.
serve_disk() {
	start_daemon --drive disk,model=disk,removable=yes,capacity=256MiB
	URL=$(url_of disk)
}

# run_suites FAMILY[.SUITE]: writes "passed|skipped|failed NAME" for each test to `verdicts`.
# The second URL is a second path, for the multipath tests.
run_suites() {
	iscsi-test-cu --dataloss --test "$1" "$URL" "$URL" >output 2>&1 || true
	awk -v family="${1%%.*}" '
		FILENAME != "output" { if ($2 == "(silent)") silent[$1] = 1; next }
		/^Suite: / { suite = $2 }
		/^  Test: / {
			name = family "." suite "." $2
			skipped = name in silent
			sub(/^[^.]*\.\.\./, "")
		}
		name && /^passed/ { print (skipped ? "skipped" : "passed"), name; name = "" }
		name && /^FAILED/ { print "failed", name; name = "" }
		/\[SKIPP/ { skipped = 1 }
	' "$SKIPS" output >verdicts
}

# assert_conforms FAMILY TESTS LEAST_PASSED
assert_conforms() {
	serve_disk
	run_suites "$1"
	if grep '^failed' verdicts; then
		fail "$(grep -B3 -A3 '^FAILED\|\.\.\.FAILED' output)"
	fi
	assert_equal "$(wc -l <verdicts)" "$2"
	diff <(awk '$1 == "skipped" { print $2 }' verdicts | sort) \
		<(awk -v family="^$1[.]" '$1 ~ family { print $1 }' "$SKIPS" | sort) ||
		fail "the skipped tests (<) are not those of $SKIPS (>)"
	(($(grep -c '^passed' verdicts) >= $3)) || fail "fewer than $3 tests passed without a skip"
}

test_scsi_family() {
	assert_conforms SCSI 215 184
}

test_iscsi_family() {
	assert_conforms iSCSI 15 14
}

test_write_protected_unit() {
	serve_disk
	iscsi-swp --swp on "$URL"
	run_suites SCSI.ReadOnly
	assert_equal "$(cat verdicts)" "passed SCSI.ReadOnly.ReadOnlySBC"
}

run_tests
