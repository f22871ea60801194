#!/usr/bin/env bash
# sg_format on the SCSI disks, with the failures that its users have reported.
# shellcheck source=tests/tools/disks.sh
source "$(dirname "$0")/disks.sh"

format() {
	host sg_format --format --quick "$@" $DEV
}

assert_capacity() {
	host sg_readcap $DEV >capacity
	assert_matches capacity "Number of logical blocks=$1\$"
	assert_matches capacity "Logical block length=$2 bytes"
}

# The speed shortens the minute between two polls. It alone would need 36 s for each percent.
test_sg_format_shows_progress_and_erases() {
	start_example disk format-time=1000h
	fill_disk
	spindle speed 1000
	host stdbuf -oL sg_format --format --quick $DEV >polled &
	spindle wait d foreground
	for percent in 25 50; do
		spindle advance 250h
		wait_until grep -q "in progress, $percent\.[0-9]*% done" polled
	done
	spindle advance 500h
	wait $!
	assert_matches polled 'FORMAT UNIT Complete'
	assert_equal "$(status_of d state)" formatted
	assert_zeros
}

go_to_520_and_back() {
	fill_disk
	format --wait --size=520
	assert_equal "$(status_of d block_size)" 520
	assert_capacity "$(status_of d blocks)" 520
	assert_zeros
	fill_disk
	format --wait --size=512
	assert_capacity 280 512
	assert_zeros
}

test_sg_format_goes_to_520_and_back() {
	on_each_model go_to_520_and_back format-time=0s
}

test_sg_format_gets_from_528_to_512_in_every_dialect() {
	start_example disk format-time=0s
	for dialect in --wait --long --six; do
		format --wait --size=528
		assert_equal "$(status_of d block_size)" 528
		format --wait --size=512 $dialect
		assert_capacity 280 512
	done
}

test_fujitsu_cannot_keep_the_grown_list_across_a_size_change() {
	start_example fujitsu-c141 format-time=0s
	format --wait --size=528
	assert_fails format --size=512 --cmplst=0
	assert_matches stderr 'Illegal request'
	assert_equal "$(status_of d block_size)" 528
	format --wait --size=512
	assert_capacity 280 512
}

test_a_power_cut_during_sg_format_is_mended_by_another() {
	start_example disk
	host sg_reassign -a 10 $DEV
	format --early
	spindle advance 10s
	spindle power-cycle d
	restart_daemon

	assert_fails host sg_raw -r 512 $DEV 28 00 00 00 00 00 00 00 01 00
	assert_matches stderr 'Medium format corrupted'
	host sg_inq $DEV
	host sg_raw -r 252 $DEV 5a 00 01 00 00 00 00 00 fc 00
	assert_contains "$(host sg_logs -p 8 $DEV)" 'not available'

	format --wait &
	spindle wait d foreground
	spindle advance 20s
	wait $!
	assert_zeros
	assert_contains "$(host sg_reassign -g $DEV)" 'grown defect list: 0'
}

test_both_polls_follow_an_immediate_format() {
	start_example disk
	format --early
	for share in 00 40 80 c0; do
		assert_fails host sg_raw -v $DEV 00 00 00 00 00 00
		assert_matches stderr 'not ready, format in progress'
		assert_matches stderr "Progress indication: $((16#$share * 100 / 256))\.00%"
		host sg_raw -r 252 -o sense $DEV 03 00 00 00 fc 00
		assert_equal "$(od -An -v -tx1 sense | xargs)" \
			"70 00 02 00 00 00 00 0a 00 00 00 00 04 04 00 80 $share 00"
		spindle advance 5s
	done
	host sg_turs $DEV
}

test_sg_format_waits_for_a_format_of_many_hours() {
	start_example disk format-time=19h
	fill_disk
	format --wait &
	spindle wait d foreground
	spindle advance 19h
	wait $!
	assert_zeros
}

run_tests
