#!/usr/bin/env bash
# usage: run.sh BUILD_DIRECTORY 'TARGET...' LIBFUZZER_OPTION...
# Runs each target in turn. An input that fails is kept as BUILD_DIRECTORY/TARGET-crash-HASH.
set -euo pipefail

sources=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
read -ra targets <<<"$2"
shift 2

status=0
for target in "${targets[@]}"; do
	corpus=$build/corpus/$target
	log=$build/$target.log
	options=(-timeout=25 -max_len=4096 -len_control=0 "-artifact_prefix=$build/$target-" "$@" "$corpus")
	[[ -d $sources/seeds/$target ]] && options+=("$sources/seeds/$target")
	[[ -f $sources/$target.dict ]] && options+=("-dict=$sources/$target.dict")
	mkdir -p "$corpus"
	if "$build/fuzz-$target" "${options[@]}" >"$log" 2>&1 </dev/null; then
		echo "fuzz $target: $(grep '^Done' "$log")"
	else
		grep -v '^#[0-9]' "$log" | tail -n 80
		echo "fuzz $target: FAILED, see $log"
		status=1
	fi
done
exit $status
