# shellcheck shell=bash
# What the shell tests share. A test file defines functions named test_*, and ends with run_tests.
# Each runs under `set -e` in a subshell, in an empty directory of its own that is removed after it,
# with $SPINDLE first on PATH and $SPINDLE_STATE set. CASE=PATTERN selects some.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
SPINDLE=${SPINDLE:-$ROOT/build/spindle}
export ROOT SPINDLE LC_ALL=C.UTF-8
PATH=$(dirname "$SPINDLE"):$PATH:/usr/sbin:/sbin

fail() {
	echo "FAILED: $*" >&2
	exit 1
}

# assert_equal ACTUAL EXPECTED
assert_equal() {
	[[ $1 == "$2" ]] || fail "got '$1', expected '$2'"
}

# assert_contains TEXT PART
assert_contains() {
	[[ $1 == *"$2"* ]] || fail "'$2' is not in: $1"
}

# assert_exit STATUS COMMAND...: leaves the command's output in the files `stdout` and `stderr`.
assert_exit() {
	local expected=$1 status=0
	shift
	"$@" >stdout 2>stderr || status=$?
	((status == expected)) || fail "'$*' exited with $status, not $expected: $(cat stdout stderr)"
}

# assert_refused STATUS PART COMMAND...: one line on standard error, which holds PART.
assert_refused() {
	local part=$2
	assert_exit "$1" "${@:3}"
	assert_contains "$(cat stderr)" "$part"
	assert_equal "$(wc -l <stderr)" 1
}

# wait_until COMMAND...: polls a condition. The limit is only against hangs.
wait_until() {
	local -i deadline=$((SECONDS + 60))
	until "$@"; do
		((SECONDS < deadline)) || fail "never true: $*"
		sleep 0.02
	done
}

# start_daemon OPTION...: serves on a free port. Its output is in serve.out and serve.err.
start_daemon() {
	: >serve.out
	spindle serve --listen 127.0.0.1:0 "$@" >serve.out 2>serve.err &
	DAEMON_PID=$!
	wait_until daemon_is_ready
}

daemon_is_ready() {
	grep -qx ready serve.out && return
	kill -0 "$DAEMON_PID" 2>/dev/null || fail "the daemon ended: $(cat serve.err)"
	return 1
}

# Fails unless it ends cleanly, so a sanitizer's finding fails the test.
stop_daemon() {
	local pid=$DAEMON_PID
	DAEMON_PID=
	kill -TERM "$pid" 2>/dev/null || true
	wait "$pid" || fail "the daemon exited with $?: $(cat serve.err)"
}

# url_of DRIVE
url_of() {
	awk -v name="$1" '$1 == name { print $3 }' serve.out
}

# status_of DRIVE FIELD
status_of() {
	spindle status "$1" --json | jq -r --arg field "$2" '.drives[0][$field]'
}

run_one_test() {
	set -euo pipefail
	cd "$2"
	export SPINDLE_STATE=$2/state
	DAEMON_PID=
	trap 'echo "FAILED at ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND" >&2' ERR
	trap '[[ -z $DAEMON_PID ]] || kill -KILL "$DAEMON_PID" 2>/dev/null' EXIT
	"$1"
	[[ -z $DAEMON_PID ]] || stop_daemon
}

run_tests() {
	local name directory
	local -i failed=0 status
	set +e -E
	for name in $(declare -F | awk -v only="${CASE:-}" '$3 ~ /^test_/ && $3 ~ only { print $3 }'); do
		directory=$(mktemp -d "${TMPDIR:-/tmp}/spindle-test-XXXXXX")
		# Not in an `if`, which would switch `set -e` off inside.
		(run_one_test "$name" "$directory") >"$directory.log" 2>&1 </dev/null
		status=$?
		if ((status == 0)); then
			echo "ok ${0#"$ROOT"/} $name"
		else
			echo "not ok ${0#"$ROOT"/} $name"
			tail -n 60 "$directory.log" | sed 's/^/    /'
			failed+=1
		fi
		rm -rf "$directory" "$directory.log"
	done
	((failed == 0))
}
