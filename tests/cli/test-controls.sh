#!/usr/bin/env bash
# insert, eject, reset, power-cycle, fault and snapshot.
# shellcheck source=tests/cli/daemon-lib.sh
. "$(dirname "$0")/daemon-lib.sh"

test_a_named_disc_comes_back_as_it_was_left() {
	start_daemon --speed 0 --drive dvd,model=optical
	assert_state dvd empty
	spindle insert dvd dvd+rw --disc backup
	spindle format dvd --no-wait
	spindle advance 12s
	spindle eject dvd
	assert_state dvd empty
	spindle insert dvd dvd+rw
	assert_state dvd blank
	stop_daemon
	start_daemon --speed 0 --drive dvd,model=optical
	spindle insert dvd dvd+rw --disc backup
	assert_state dvd suspended 0.5
	assert_contains "$(spindle status)" "dvd+rw (backup)"
}

test_names_stay_text() {
	local name
	mkdir -p a/b
	SPINDLE_STATE=$PWD/a/b/state
	start_daemon --drive dvd,model=optical
	for name in ../x ../../../x .. '"\ <é> %s'; do
		spindle insert dvd cd-rw --disc "$name"
		assert_equal "$(status_of dvd disc)" "$name"
		spindle snapshot save dvd "$name"
		spindle snapshot list dvd --json | jq -e --arg name "$name" '.snapshots | index($name)'
	done
	assert_equal "$(find . -name x)" ""
	assert_equal "$(echo a/* a/b/* a/b/state/drives/*)" "a/b a/b/state a/b/state/drives/dvd"
}

test_wrong_discs_are_refused() {
	start_daemon --drive dvd,medium=cd-rw --drive hd
	assert_refused 2 "did you mean" spindle insert dvd dvd-rww
	assert_refused 2 "none" spindle insert dvd none
	assert_refused 2 "64" spindle insert dvd cd-rw --disc "$(printf '%065d' 0)"
	assert_refused 2 "control character" spindle insert dvd cd-rw --disc $'\033[2J'
	assert_refused 2 "removable" spindle insert hd cd-rw
	assert_refused 2 "removable" spindle eject hd
	assert_equal "$(status_of dvd medium)" cd-rw
}

test_reset_and_power_cycle_interrupt_a_format() {
	local verb
	for verb in reset power-cycle; do
		start_daemon --fresh --speed 0 --drive dvd,medium=dvd+rw --drive hd
		spindle format dvd --no-wait
		spindle format hd --no-wait
		spindle advance 7s
		spindle "$verb" dvd
		spindle "$verb" hd
		assert_state dvd suspended 0.25
		assert_state hd corrupt
		stop_daemon
	done
}

test_a_fault_skips_strikes_and_is_counted() {
	start_daemon --drive hd
	spindle fault add hd --op read --lba 8-15 --skip 1 --count 1 --sense 3/11/00
	io hd 'read 0 4k' 'read 4k 512'
	assert_exit 1 io hd 'read 4k 512'
	assert_equal "$(spindle fault list hd | xargs)" \
		"STRUCK MATCHED FAULT 1 2 --op read --lba 8-15 --skip 1 --count 1 --sense 3/11/00"
	io hd 'read 4k 512'
	spindle fault clear hd
	assert_equal "$(spindle fault list hd --json)" '{"faults": []}'
}

test_a_delay_is_virtual_time() {
	start_daemon --speed 0 --drive hd
	spindle fault add hd --op 00 --delay 1h
	scsi hd 00 00 00 00 00 00 &
	local host=$!
	wait_until has_struck hd
	spindle advance 59m
	kill -0 "$host"
	spindle advance 1m
	wait "$host"
}

test_a_format_fails_at_its_percentage() {
	local action
	start_daemon --speed 0 --drive hd
	for action in --sense=3/31/01 --power-cut; do
		spindle fault add hd --at 40 "$action"
		spindle format hd --no-wait
		spindle advance 7999ms
		assert_equal "$(status_of hd state)" foreground
		spindle advance 1ms
		assert_state hd corrupt
	done
}

test_wrong_faults_are_refused() {
	start_daemon --drive hd
	assert_refused 2 "exactly one" spindle fault add hd --op read
	assert_refused 2 "exactly one" spindle fault add hd --drop --status busy
	assert_refused 2 "3/11" spindle fault add hd --sense 3/11
	assert_refused 2 "101" spindle fault add hd --at 101 --drop
	assert_refused 2 "raed" spindle fault add hd --op raed --drop
	assert_equal "$(spindle fault list hd)" ""
}

test_a_snapshot_brings_back_data_and_defects_after_a_restart() {
	start_daemon --drive hd
	io hd 'write -P 1 0 4k'
	spindle defect add hd grown 100
	spindle snapshot save hd
	io hd 'write -P 2 0 4k'
	spindle defect clear hd grown
	spindle snapshot save hd later
	stop_daemon
	start_daemon --drive hd
	assert_equal "$(spindle snapshot list hd)" $'default\nlater'
	assert_equal "$(spindle snapshot list hd later)" later
	assert_refused 1 "no snapshot 'never'" spindle snapshot list hd never
	spindle snapshot restore hd
	io hd 'read -P 1 0 4k' 'write -P 3 0 4k'
	assert_equal "$(spindle defect list hd | wc -l)" 1
	spindle snapshot restore hd later
	spindle snapshot delete hd later
	io hd 'read -P 2 0 4k'
	assert_refused 1 "later" spindle snapshot restore hd later
}

test_a_snapshot_keeps_the_middle_of_a_format() {
	start_daemon --speed 0 --drive hd
	spindle format hd --no-wait
	spindle advance 5s
	spindle snapshot save hd middle
	spindle advance 1m
	spindle snapshot restore hd middle
	assert_state hd foreground 0.25
	spindle advance 15s
	assert_state hd formatted
}

run_tests
