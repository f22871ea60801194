#!/usr/bin/env bash
# xorriso and cdrskin, which share libburn, on every medium.
# shellcheck source=tests/tools/optical.sh
source "$(dirname "$0")/optical.sh"

# xorriso_writes KEYS STATE [ACTION...]: two sessions, after the actions.
xorriso_writes() {
	serve "$1"
	make_tree a
	make_tree b
	host xorriso -outdev mmc:$D "${@:3}" -map a / -commit
	host xorriso -dev mmc:$D -map b / -commit
	assert_state "$2"
	assert_disc_has_trees a b
}

test_xorriso_on_a_cd_rw() {
	xorriso_writes medium=cd-rw,formatted=yes recorded -blank fast
}

test_xorriso_on_a_sequential_dvd_rw() {
	xorriso_writes medium=dvd-rw,formatted=yes recorded -blank deformat
}

test_xorriso_on_a_quickly_formatted_dvd_rw() {
	xorriso_writes medium=dvd-rw formatted -format fast
}

test_xorriso_on_a_dvd_ram() {
	xorriso_writes medium=dvd-ram formatted -format as_needed
}

test_xorriso_on_a_dvd_plus_rw() {
	xorriso_writes medium=dvd+rw,format-time=10h suspended
}

# cdrskin_writes KEYS STATE [OPTION...]
cdrskin_writes() {
	serve "$1"
	make_iso a
	host cdrskin dev=$D "${@:3}" a.iso
	assert_state "$2"
	assert_disc_holds a.iso
}

test_cdrskin_burns_a_cd_rw_again_after_a_blank() {
	cdrskin_writes medium=cd-rw recorded -tao
	assert_disc_status 1e
	spindle speed 0
	host sg_raw $D a1 11 00 00 00 00 00 00 00 00 00 00
	! host sg_turs $D || fail "the drive is ready while it blanks"
	spindle advance 2s
	spindle speed $SPEED
	assert_disc_status 10
	make_iso b
	host cdrskin dev=$D -sao b.iso
	assert_disc_holds b.iso
}

test_cdrskin_blanks_a_disc_whose_format_lost_power() {
	local medium
	serve model=pioneer-r11
	for medium in cd-rw dvd-rw; do
		spindle insert d $medium
		cut_power_during_a_format
		host cdrskin dev=$D -force blank=fast
		assert_state blank
	done
}

test_cdrskin_on_a_dvd_rw_at_once() {
	cdrskin_writes medium=dvd-rw,formatted=yes recorded blank=deformat_sequential_quickest -sao
	assert_disc_status 1e
}

test_cdrskin_on_a_dvd_rw_for_overwriting() {
	cdrskin_writes medium=dvd-rw formatted blank=format_overwrite_full
}

test_cdrskin_on_a_dvd_ram() {
	cdrskin_writes medium=dvd-ram,model=optical formatted blank=as_needed
}

test_cdrskin_on_a_dvd_plus_rw() {
	cdrskin_writes medium=dvd+rw,model=pioneer-r8,format-time=10h suspended
}

run_tests
