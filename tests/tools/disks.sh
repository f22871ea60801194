# shellcheck shell=bash
# In place of tools.sh, for the test files that run host tools on one hard disk, named d.
# shellcheck source=tests/tools/tools.sh
source "$(dirname "${BASH_SOURCE[0]}")/tools.sh"

DEV=/dev/spindle/d

# start_example MODEL [KEY=VALUE...]: 280 blocks and five primary defects, on a frozen clock.
start_example() {
	printf '%s\n' 0/0/5 2/0/0 2/1/7 3/0/3 5/1/15 >factory
	SPEC=$(IFS=, && echo "d,heads=2,zones=4x20+4x16,cell=2,spares=2,primary=factory,model=$*")
	start_daemon --speed 0 --drive "$SPEC"
}

restart_daemon() {
	stop_daemon
	start_daemon --speed 0 --drive "$SPEC"
}

# on_each_model FUNCTION [KEY=VALUE...]: runs it on a new SCSI disk of each model.
on_each_model() {
	local model
	for model in disk fujitsu-c141 maxtor-atlas; do
		start_example "$model" "${@:2}"
		"$1"
		stop_daemon
		rm -r "$SPINDLE_STATE"
	done
}

# assert_fails COMMAND...: leaves the command's output in the files `stdout` and `stderr`.
assert_fails() {
	! "$@" >stdout 2>stderr || fail "'$*' succeeded: $(cat stdout stderr)"
}

# assert_matches FILE REGEX
assert_matches() {
	grep -aqE -- "$2" "$1" || fail "no line matches '$2': $(cat "$1")"
}

# defects KIND: their places, on one line.
defects() {
	spindle defect list d "$1" | cut -d ' ' -f 2 | xargs
}

disk_bytes() {
	echo $(($(status_of d blocks) * $(status_of d block_size)))
}

# Fills the disk with what it leaves in the file `written`.
fill_disk() {
	seq 40000 >written
	truncate --size "$(disk_bytes)" written
	host dd if=written of=$DEV bs="$(disk_bytes)" conv=fsync status=none
	host cmp written $DEV
}

assert_zeros() {
	head -c "$(disk_bytes)" /dev/zero >zeros
	host cmp zeros $DEV
}
