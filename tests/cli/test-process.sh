#!/usr/bin/env bash
# The daemon on a machine that stalls, fails, or changes its date.
# shellcheck source=tests/cli/daemon-lib.sh
. "$(dirname "$0")/daemon-lib.sh"

test_a_stalled_sync_holds_up_no_other_drive() {
	meddled start_daemon --speed 0 --drive slow --drive quick --drive huge,capacity=24TB
	echo /drives/slow/ >stall
	io slow 'write -P 1 0 4k' flush &
	local flusher=$!
	wait_until test -e stalled
	io quick 'write -P 2 0 4k' flush 'read -P 2 0 4k'
	spindle format huge --no-wait --pattern a5
	spindle advance 20s
	io huge 'read -P 0xa5 20T 4k'
	kill -0 "$flusher"
	rm stall
	wait "$flusher"
}

test_nobody_hears_of_a_state_before_it_is_saved() {
	meddled start_daemon --speed 0 --drive hd --drive other
	spindle format hd --no-wait
	echo /drives/hd/ >stall
	spindle advance 20s &
	local advancer=$!
	wait_until test -e stalled
	spindle status hd --json >reply &
	local asker=$!
	assert_refused 1 "saving" spindle wait hd formatted --timeout 10ms
	assert_state other formatted
	kill -0 "$advancer" "$asker"
	[[ ! -s reply ]]
	rm stall
	wait "$advancer"
	wait "$asker"
	assert_equal "$(jq -r '.drives[0].state' reply)" formatted
}

test_a_change_that_cannot_be_saved_is_refused() {
	meddled start_daemon --drive hd
	echo /drives/hd/ >refuse
	assert_refused 1 "Input/output error" spindle defect add hd grown 5
	assert_equal "$(spindle defect list hd)" ""
	assert_contains "$(cat serve.err)" "drive hd: host error"
	kill_daemon
}

test_a_drive_that_cannot_be_saved_is_never_ready() {
	echo /drives/hd >refuse
	assert_refused 1 "Input/output error" meddled spindle serve --listen 127.0.0.1:0 --drive hd
	assert_equal "$(cat stdout)" ""
}

test_stop_fails_if_what_was_written_cannot_be_saved() {
	meddled start_daemon --drive hd
	head -c 512 /dev/urandom >block
	scsi hd -s 512 -i block 2a 00 00 00 00 00 00 00 01 00
	echo /drives/hd/ >refuse
	assert_refused 1 "Input/output error" spindle stop
	assert_exit 1 wait "$DAEMON_PID"
	DAEMON_PID=
}

test_a_signal_does_not_wait_for_virtual_time() {
	local drives=(--drive 'long,format-time=100h' --drive hd) signal host
	for signal in TERM INT HUP; do
		start_daemon "${drives[@]}" --fresh
		spindle format long --no-wait
		spindle fault add hd --op test-unit-ready --delay 100h
		scsi hd 00 00 00 00 00 00 &
		host=$!
		wait_until has_struck hd
		kill "-$signal" "$DAEMON_PID"
		wait "$DAEMON_PID"
		wait "$host" && fail "the delayed command succeeded"
	done
	start_daemon "${drives[@]}"
	assert_state long corrupt
}

test_the_date_moves_no_format() {
	local offset progress last=0
	meddled start_daemon --speed 1000 --drive hd,format-time=1000h
	spindle format hd --no-wait
	for offset in 100000000 -100000000 0; do
		echo "$offset" >offset
		spindle advance 1h
		assert_equal "$(status_of hd state)" foreground
		progress=$(status_of hd progress)
		jq -ne "$progress > $last and $progress < 0.5"
		last=$progress
	done
}

test_a_login_times_out_in_real_time() {
	start_daemon --speed 0 --drive hd --login-timeout 50ms
	timeout 60 cat <"/dev/tcp/127.0.0.1/$(port_of hd)"
	stop_daemon
	start_daemon --speed 1000000 --drive hd
	iscsi-inq "$(url_of hd)"
}

wakeups() {
	cat "/proc/$DAEMON_PID"/task/*/status | awk '/ctxt_switches/ { sum += $2 } END { print sum }'
}

stays_asleep() {
	local before
	before=$(wakeups)
	sleep 0.3
	[[ $(wakeups) == "$before" && $(cut -d' ' -f3 "/proc/$DAEMON_PID/stat") == S ]]
}

test_nothing_ticks_during_a_format() {
	start_daemon --drive hd,format-time=10h --trace trace
	spindle format hd --no-wait
	wait_until stays_asleep
}

run_tests
