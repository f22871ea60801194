#!/usr/bin/env bash
# usage: run-scripts.sh [PART-OF-PATH]
# Runs the shell tests, a file to each processor, and shows what failed.
set -euo pipefail
cd "$(dirname "$0")/../.."

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

run_script() {
	local log=$logs/${1//\//-}
	local -i began=$SECONDS
	timeout --kill-after 10 600 bash "$1" >"$log" 2>&1 || grep -aq '^not ok' "$log" ||
		echo "not ok $1: it ended early" >>"$log"
	grep -av '^ok ' "$log" || true
	echo "$1: $(grep -ac '^ok ' "$log") passed in $((SECONDS - began)) s"
}

for script in tests/*/test-*.sh; do
	[[ $script == *"${1:-}"* ]] || continue
	while (($(jobs -pr | wc -l) >= $(nproc))); do
		wait -n || true
	done
	run_script "$script" &
done
wait

passed=$(cat "$logs"/* | grep -ac '^ok ' || true)
failed=$(cat "$logs"/* | grep -ac '^not ok ' || true)
echo "scripts: $passed passed, $failed failed"
((passed > 0 && failed == 0))
