#!/usr/bin/env bash
# usage: report.sh BUILD_DIRECTORY MIN_PERCENT SOURCE...
# Lists the lines of each source that never ran, and fails if too few did.
set -euo pipefail

build=$1
min_percent=$2
shift 2

rm -rf "$build/report"
for source; do
	report=$build/report/$source.gcov
	mkdir -p "${report%/*}"
	gcov --stdout "$build/objects/${source%.c}.o" 2>/dev/null >"$report"
done

# A report also holds the inline functions of the headers that its source includes.
cd "$build/report"
awk -F: -v min_percent="$min_percent" '
	$2 == 0 && $3 == "Source" { source = $4 }
	source ".gcov" != FILENAME || $1 ~ /-$/ { next }
	{ lines++ }
	$1 ~ /#####/ { missed++; gaps[source] = gaps[source] " " $2 + 0 }
	END {
		for (source in gaps)
			print source ":" gaps[source] | "sort"
		close("sort")
		percent = lines ? 100 * (lines - missed) / lines : 0
		printf "%d of %d lines ran: %.1f%% (at least %d%% must)\n", lines - missed, lines, percent, min_percent
		exit percent < min_percent
	}' "${@/%/.gcov}"
