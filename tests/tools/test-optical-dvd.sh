#!/usr/bin/env bash
# dvd+rw-format, growisofs and dvd+rw-mediainfo. dvd+rw-format exits 0 whatever happens.
# shellcheck source=tests/tools/optical.sh
source "$(dirname "$0")/optical.sh"

test_formatting_a_dvd_plus_rw_leaves_it_suspended_and_growisofs_restarts_it() {
	serve medium=dvd+rw,model=pioneer-r8,format-time=10h
	assert_mediainfo "Mounted Media: 1Ah, DVD+RW" "Media ID: SPINDLE/RW1" \
		"Disc status: blank" "26h(0): 2295104*2048"
	host dvd+rw-format $D
	assert_state suspended
	assert_equal "$(status_of d 'violations' | jq -c .)" '["immed-needs-fov"]'
	assert_mediainfo "BG Format Status: suspended" "READ CAPACITY: 2295104*2048"

	make_iso a
	assert_exit 0 host growisofs -dvd-compat -Z $D=a.iso
	assert_contains "$(cat stdout stderr)" "restarting DVD+RW format"
	assert_disc_holds a.iso

	spindle fault add d --op write --count 1 --sense 3/73/03
	! host growisofs -use-the-force-luke=tty -dvd-compat -Z $D=a.iso || fail "it missed the error"
}

test_a_strict_pioneer_refuses_dvd_plus_rw_format() {
	serve medium=dvd+rw,strict=yes
	host dvd+rw-format $D
	assert_state blank
}

# grow_two_sessions KEYS STATE
grow_two_sessions() {
	serve "$1"
	make_tree a
	make_tree b
	host growisofs -Z $D -quiet -R a
	host growisofs -M $D -quiet -R b
	assert_state "$2"
	assert_disc_has_trees a b
}

test_growisofs_formats_a_dvd_plus_rw_and_adds_a_session() {
	grow_two_sessions medium=dvd+rw,format-time=10h suspended
}

test_growisofs_adds_a_session_to_a_dvd_ram() {
	grow_two_sessions medium=dvd-ram,formatted=yes formatted
}

test_growisofs_adds_a_session_to_a_sequential_dvd_rw() {
	grow_two_sessions medium=dvd-rw recorded
	assert_mediainfo "Disc status: appendable" "Number of Sessions: 3"
}

test_a_quick_format_of_a_dvd_rw_grows_with_each_session() {
	serve medium=dvd-rw
	assert_mediainfo "14h, DVD-RW Sequential" "Disc status: blank" "Media ID: SPINDLE" \
		"15h(10): 2297888*2048"
	host dvd+rw-format -force $D
	assert_state intermediate
	assert_mediainfo "13h, DVD-RW Restricted Overwrite" "State of Last Session: incomplete"

	make_tree a
	make_tree b
	host growisofs -Z $D -quiet -R a
	assert_state formatted
	host growisofs -M $D -quiet -R b
	assert_state formatted
	assert_disc_has_trees a b
}

test_a_full_format_of_a_dvd_rw_erases_it() {
	make_iso a
	serve "medium=dvd-rw,formatted=no,image=a.iso"
	assert_mediainfo "14h, DVD-RW Sequential" "Disc status: complete"
	host dvd+rw-format -force=full $D
	assert_state formatted
	assert_mediainfo "13h, DVD-RW Restricted Overwrite" "READ CAPACITY: 2297888*2048"
	host cmp -n 1M /dev/zero $D
}

test_a_minimally_blanked_dvd_rw_is_burned_at_once() {
	serve medium=dvd-rw,formatted=yes
	host dvd+rw-format -blank $D
	assert_state blank
	make_iso a
	assert_exit 0 host growisofs -Z $D=a.iso
	assert_contains "$(cat stdout stderr)" "FEATURE 21h is not on, engaging DAO"
	assert_disc_status 1e
	assert_disc_holds a.iso

	host dvd+rw-format -blank=full $D
	assert_state blank
	host growisofs -Z $D=a.iso
	assert_disc_status 11
	assert_disc_holds a.iso
}

test_the_spare_area_of_a_dvd_ram_can_be_chosen() {
	local choice
	serve medium=dvd-ram
	assert_mediainfo "12h, DVD-RAM" "unformatted: 2295072*2048"
	for choice in none:2295072 default:2236704 max:2217248; do
		host dvd+rw-format -ssa="${choice%:*}" $D
		assert_state formatted
		assert_equal "$(status_of d blocks)" "${choice#*:}"
	done
	assert_mediainfo "formatted: 2217248*2048" "Primary SA: 12800/12800" \
		"Supplementary SA: 77824/77824"

	spindle defect add d latent 5
	host dvd+rw-format -force=full $D
	assert_mediainfo "Primary SA: 12799/12800"
}

test_mediainfo_follows_a_dvd_plus_rw_through_its_format() {
	start_daemon --speed 0 --drive d,medium=dvd+rw
	printf '\0\202\0\10\377\377\377\377\230\0\0\0' | host sg_raw -s 12 $D 04 11 0 0 0 0
	spindle advance 7s
	assert_mediainfo "BG Format Status: in progress, 25.0% complete"
	spindle advance 15s
	assert_mediainfo "Disc status: complete" "BG Format Status: complete"
}

# assert_drive_is_busy ACTIVITY: as mediainfo words it.
assert_drive_is_busy() {
	! host dvd+rw-mediainfo $D >info 2>&1 || fail "mediainfo succeeded"
	assert_contains "$(cat info)" "LOGICAL UNIT NOT READY, $1 IN PROGRESS"
	assert_plain_access_fails
}

assert_plain_access_fails() {
	assert_refused 1 "Input/output error" host head -c 1 $D
	assert_refused 1 "Input/output error" host dd if=/dev/zero of=$D count=1 status=none
}

test_a_busy_or_spoiled_disc_is_an_error_and_not_an_empty_file() {
	local medium
	start_daemon --speed 0 --drive d,model=pioneer-r11
	for medium in dvd+rw dvd-ram dvd-rw; do
		spindle insert d $medium
		spindle format d --no-wait
		assert_drive_is_busy FORMAT
		spindle power-cycle d
		assert_plain_access_fails
	done
	host sg_raw $D a1 10 00 00 00 00 00 00 00 00 00 00
	assert_drive_is_busy OPERATION
}

test_a_format_that_lost_power_can_be_repeated() {
	local medium
	serve model=pioneer-r11
	for medium in dvd+rw:blank dvd-ram:blank dvd-rw:complete; do
		spindle insert d "${medium%:*}"
		cut_power_during_a_format
		assert_mediainfo "Disc status: ${medium#*:}"
		host dvd+rw-format -force $D
		[[ $(status_of d state) != corrupt ]] || fail "${medium%:*} is still corrupt"
	done
}

test_mediainfo_knows_a_cd_and_an_empty_drive() {
	serve medium=cd-rw
	host dvd+rw-mediainfo $D >info 2>&1 || true
	assert_contains "$(cat info)" "non-DVD media mounted"
	spindle eject d
	host dvd+rw-mediainfo $D >info 2>&1 || true
	assert_contains "$(cat info)" "no media mounted"
}

run_tests
