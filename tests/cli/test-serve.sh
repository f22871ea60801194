#!/usr/bin/env bash
# Starting and stopping the daemon.
# shellcheck source=tests/cli/daemon-lib.sh
. "$(dirname "$0")/daemon-lib.sh"

test_default_drives_are_announced_and_answer_at_once() {
	start_daemon
	assert_equal "$(cut -d' ' -f1 serve.out | xargs)" \
		"cdrw dvdrw dvdram dvdplusrw disk fujitsu maxtor ata ready"
	assert_equal "$(grep ^maxtor serve.out)" \
		"maxtor maxtor-atlas iscsi://127.0.0.1:$(port_of maxtor)/iqn.2026-12.test.spindle:drives/6"
	assert_contains "$(iscsi-inq "$(url_of disk)")" DIRECT_ACCESS
	assert_equal "$(cat serve.err)" ""
}

test_background_returns_when_ready_and_stop_when_all_is_free() {
	local output port
	trap 'spindle stop 2>/dev/null || true' EXIT
	output=$(spindle serve --background --listen 127.0.0.1:0 --drive hd 2>&1)
	echo "$output" >serve.out
	assert_equal "${output##*$'\n'}" ready
	io hd 'write -P 7 0 4k'
	port=$(port_of hd)
	spindle stop
	spindle serve --background --listen "127.0.0.1:$port" --drive hd >serve.out
	io hd 'read -P 7 0 4k'
	spindle stop
	assert_refused 1 "no daemon" spindle stop
	assert_equal "$(cat state/spindle.log)" ""
}

test_a_restart_keeps_data_and_suspends_a_format() {
	local drives=(--speed 0 --drive hd --drive 'dvd,medium=dvd+rw')
	start_daemon "${drives[@]}"
	io hd 'write -P 0x5a 1M 64k'
	spindle format dvd --no-wait
	spindle advance 12s
	stop_daemon
	start_daemon "${drives[@]}"
	io hd 'read -P 0x5a 1M 64k'
	assert_state dvd suspended 0.5
	stop_daemon
	start_daemon "${drives[@]}" --fresh
	io hd 'read -P 0 1M 64k'
	assert_state dvd blank
}

test_a_second_daemon_is_refused_and_a_killed_one_leaves_no_lock() {
	start_daemon --drive hd
	io hd 'write -P 1 0 4k' flush
	local before
	before=$(fingerprint state)
	assert_refused 1 "another daemon holds" \
		spindle serve --listen 127.0.0.1:0 --drive hd --fresh --trace trace
	assert_equal "$(fingerprint state)" "$before"
	[[ ! -e trace ]]
	kill_daemon
	assert_refused 1 "no daemon" spindle status
	start_daemon --drive hd
	io hd 'read -P 1 0 4k'
}

test_a_port_in_use_is_named_and_nothing_is_made() {
	start_daemon --drive hd
	local address mode
	address=127.0.0.1:$(port_of hd)
	for mode in --fresh --background; do
		assert_refused 1 "$address" spindle serve $mode --listen "$address" --state a/b --trace t
		assert_equal "$(cat stdout)" ""
		[[ ! -e a && ! -e t ]]
	done
}

test_wrong_settings_leave_nothing_behind() {
	local serve=(spindle serve --listen 127.0.0.1:0 --state a/b)
	printf '[drive hd]\nmodle = disk\n' >bad.conf
	echo precious >old
	assert_refused 2 "bad.conf:2" "${serve[@]}" --config bad.conf --trace old
	assert_refused 2 "fast" "${serve[@]}" --speed fast --trace old
	assert_refused 2 "hd" "${serve[@]}" --drive hd,model=hgst-ata,block-size=520 --trace old
	assert_refused 2 "hd" "${serve[@]}" --drive hd,model=disk,medium=cd-rw --background
	assert_refused 1 "no/such" "${serve[@]}" --drive hd --trace no/such
	assert_refused 1 "no/such" "${serve[@]}" --drive hd --trace old --pcap no/such
	assert_refused 1 "no/such" "${serve[@]}" --drive hd --trace new --pcap no/such
	assert_refused 1 "old" spindle serve --listen 127.0.0.1:0 --state old
	assert_equal "$(cat old)" precious
	[[ ! -e a && ! -e new ]]
}

test_a_saved_drive_that_differs_is_left_untouched() {
	start_daemon --drive hd,capacity=8MiB
	stop_daemon
	local before
	before=$(fingerprint state)
	assert_refused 2 "--fresh" spindle serve --listen 127.0.0.1:0 --drive new --drive hd,capacity=16MiB
	assert_equal "$(fingerprint state)" "$before"
}

test_a_long_state_path_works_and_only_its_owner_has_the_socket() {
	SPINDLE_STATE=$PWD/$(printf 'long path %0190d/' 1 2 3)
	umask 0
	start_daemon --drive hd --trace "$SPINDLE_STATE/trace"
	assert_state hd formatted
	assert_equal "$(stat -c %a "$SPINDLE_STATE/control")" 600
	stop_daemon
	[[ ! -e $SPINDLE_STATE/control ]]
}

test_the_descriptor_limit_is_raised() {
	ulimit -Sn 128
	start_daemon --drive hd
	assert_equal "$(awk '/open files/ { print $4 }' "/proc/$DAEMON_PID/limits")" "$(ulimit -Hn)"
}

test_an_open_address_without_chap_warns() {
	spindle serve --listen 0.0.0.0:0 --drive hd,capacity=1MiB >serve.out 2>serve.err &
	DAEMON_PID=$!
	wait_until daemon_is_ready
	assert_contains "$(cat serve.err)" "without CHAP"
	assert_contains "$(url_of hd)" //127.0.0.1:
}

test_the_command_of_the_systemd_unit_serves_the_example() {
	local command
	command=$(sed -n 's/^ExecStart=@PROGRAM@ serve //p' "$ROOT/target/package/spindle.service.in")
	sed 's/:3260/:0/' "$ROOT/config/spindle.conf" >spindle.conf
	: >serve.out
	CREDENTIALS_DIRECTORY=$PWD STATE_DIRECTORY=$SPINDLE_STATE sh -c "exec spindle serve $command" \
		>serve.out 2>serve.err &
	DAEMON_PID=$!
	wait_until daemon_is_ready
	assert_state dvd blank
}

run_tests
