#!/usr/bin/env bash
# The defect subcommand.
# shellcheck source=tests/cli/daemon-lib.sh
. "$(dirname "$0")/daemon-lib.sh"

count_defects() {
	spindle defect list "$@" --json | jq '.defects | length'
}

test_a_latent_defect_fails_its_block_until_it_is_cleared() {
	start_daemon --drive "hd,$SMALL_DISK"
	spindle defect add hd latent 0x10 0/1/3
	assert_equal "$(spindle defect list hd --json | jq -c '[.defects[] | [.kind, .where, .lba]]')" \
		'[["latent","0/0/16",16],["latent","0/1/3",23]]'
	io hd 'read 0 8k'
	assert_exit 1 io hd 'read 8k 512'
	spindle defect clear hd latent
	io hd 'read 8k 512'
}

test_what_list_prints_load_reads() {
	local kind
	start_daemon --drive a --drive b --drive 'ram,medium=dvd-ram,formatted=yes' \
		--drive 'ram2,medium=dvd-ram,formatted=yes'
	spindle defect add a primary 1/0/5 2/1/track
	spindle defect add a grown 7 70000
	spindle defect add a latent --random 20 --seed 1
	spindle defect add ram grown 4096
	spindle defect list a >listed
	for kind in primary grown latent; do
		spindle defect load b "$kind" listed
	done
	assert_equal "$(spindle defect list b | cut -d'#' -f1)" "$(cut -d'#' -f1 listed)"
	assert_equal "$(spindle defect list ram | spindle defect load ram2 grown -)" \
		"ram2: loaded 1 grown defect"
	assert_equal "$(spindle defect list ram2)" "$(spindle defect list ram)"
}

test_a_seed_repeats_and_defects_outlast_a_kill() {
	start_daemon --drive a --drive b --drive c
	spindle defect add a grown --random 50 --seed 0xffffffffffffffff
	spindle defect add b grown --random 50 --seed 18446744073709551615
	spindle defect add c grown --random 50 --seed 2
	kill_daemon
	start_daemon --drive a --drive b --drive c
	assert_equal "$(count_defects a grown)" 50
	assert_equal "$(spindle defect list a)" "$(spindle defect list b)"
	[[ $(spindle defect list a) != "$(spindle defect list c)" ]]
}

test_one_bad_place_refuses_them_all() {
	start_daemon --drive "hd,$SMALL_DISK"
	printf '# two good ones\n0/0/1\n0/0/2\n99/0/0\n' >flaws
	assert_refused 2 "flaws:4" spindle defect load hd grown flaws
	assert_refused 2 "999999" spindle defect add hd grown 1 999999
	assert_refused 2 'é\xff\x1b\xc0\x80\xed\xa0\x80\xe2\x82' \
		spindle defect add hd grown $'é\xff\x1b\xc0\x80\xed\xa0\x80\xe2\x82'
	assert_refused 2 "1/2" spindle defect add hd grown 1 1/2
	assert_refused 2 "did you mean 'grown'" spindle defect add hd grwn 1
	assert_refused 2 "did you mean 'grown'" spindle defect list hd grwn
	assert_refused 2 "--random" spindle defect add hd grown
	assert_refused 2 "--random" spindle defect add hd grown 1 --random 1
	assert_refused 2 "--random" spindle defect add hd grown 1 --seed 1
	assert_refused 2 "missing" spindle defect load hd grown missing
	assert_equal "$(count_defects hd)" 0
}

test_the_unit_of_a_file_can_be_given() {
	start_daemon --drive hd
	echo 10 | spindle defect load hd latent - --unit 1024
	assert_equal "$(spindle defect list hd --json | jq -c '[.defects[].lba]')" '[20,21]'
}

test_a_lost_list_stops_a_format_until_it_is_restored() {
	start_daemon --speed 0 --drive hd,model=maxtor-atlas
	spindle defect lose hd primary
	assert_exit 1 spindle format hd --no-wait
	assert_contains "$(cat stderr)" 3/1C/01
	spindle defect restore hd primary
	spindle format hd --no-wait
}

test_a_hundred_thousand_defects_load_and_list() {
	start_daemon --drive hd,capacity=1TB
	seq 0 10000 999999999 | spindle defect load hd latent -
	assert_equal "$(spindle defect list hd | wc -l)" 100000
	assert_equal "$(ask '{"request": "survey", "drive": "hd", "max_marks": 500}' \
		'[(.marks | length <= 500), ([.marks[].count] | add), .defects.latent]')" \
		'[true,100000,100000]'
}

run_tests
