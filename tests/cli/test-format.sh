#!/usr/bin/env bash
# `spindle format`. The bytes expected are those of MMC, SBC and SAT.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

SMALL=heads=2,zones=4x20+4x16,cell=2,spares=2

# assert_sends CDB LIST OPTION...: the last command of a dry run.
assert_sends() {
	assert_exit 0 spindle format --dry-run "${@:3}"
	assert_equal "$(tail -n 2 stdout | xargs)" "CDB: $1 list: $2"
}

# assert_formats BLOCKS BLOCK-SIZE DRIVE OPTION...
assert_formats() {
	assert_exit 0 spindle format "${@:3}"
	assert_equal "$(tail -n 1 stdout)" "formatted: $1 blocks of $2 bytes"
	assert_equal "$(status_of "$3" state) $(status_of "$3" blocks)" "formatted $1"
}

grown_of() {
	spindle defect list "$1" grown | awk '$1 == "grown" { print $2 }' | xargs
}

test_the_defaults_suit_every_strict_drive() {
	local model medium name
	local -a drives=()
	for model in pioneer-r11 pioneer-r8 optical; do
		for medium in cd-rw dvd-rw dvd-ram dvd+rw; do
			[[ $model/$medium == pioneer-r8/dvd-ram ]] ||
				drives+=("--drive=d${#drives[@]},strict=yes,model=$model,medium=$medium")
		done
	done
	for model in disk fujitsu-c141 maxtor-atlas hgst-ata; do
		drives+=("--drive=d${#drives[@]},strict=yes,model=$model")
	done
	start_daemon --speed 10000 "${drives[@]}"
	for name in "${!drives[@]}"; do
		assert_exit 0 spindle format "d$name"
	done
	assert_equal "$(spindle status --json | jq -c '[.drives[] | .state, .violations[]] | unique')" \
		'["formatted"]'
}

test_each_option_sets_its_field_for_a_disc() {
	start_daemon --drive dvd,medium=dvd+rw --drive cd,medium=cd-rw
	assert_sends '04 11 00 00 00 00' '00 82 00 08 00 23 05 40 98 00 00 00' dvd
	assert_sends '04 11 00 00 00 00' '00 02 00 08 00 23 05 40 98 00 00 01' dvd --restart --no-fov
	assert_sends '04 19 00 01 02 00' '00 fd 00 09 00 00 00 05 56 00 00 07' dvd --cmplst \
		--interleave 0x102 --dpry --dcrt --stpf --ip --try-out --no-immed --vs \
		--list-length 9 --blocks 5 --type 15 --sub-type 2 --parameter 7
	assert_sends '04 17 00 00 00 00' '00 82 00 08 00 00 00 00 80 00 00 00 00 04 81 60' cd --sess
	assert_sends '04 17 00 00 00 00' '00 82 00 08 40 00 00 00 00 04 81 60' cd --grow --short-list
	assert_equal "$(status_of dvd state)" blank
}

test_each_option_sets_its_field_for_a_disk() {
	start_daemon --drive "d,$SMALL"
	assert_sends '04 10 00 00 00 00' '00 82 00 00' d
	assert_sends '04 90 07 00 01 00' '03 86 00 00' d --fmtpinfo 2 --vendor-byte 7 --ffmt 1 \
		--protection-usage 3 --dsp
	assert_sends '04 10 00 00 00 00' '00 8a 00 08 60 01 00 02 a5 5a 00 00 00 03 00 00 00 09' d \
		--pattern a55a --pattern-modifier 1 --security-init --defect 9 --defect 3
	assert_sends '04 33 00 00 00 00' '00 82 00 00 00 00 00 08 00 00 00 00 00 00 00 09' d \
		--long-list --list-format long-block --defect 9
	assert_sends '04 14 00 00 00 00' '00 82 00 10 00 00 01 00 ff ff ff ff 00 00 02 01 00 00 02 80' \
		d --defect 2/1/+640 --defect 1/0/track
	assert_sends '04 15 00 00 00 00' '00 82 00 08 00 00 02 01 00 00 00 07' d --defect 2/1/7
}

test_every_optical_type_and_code_is_reached() {
	start_daemon --speed 10000 --drive cd,medium=cd-rw --drive rw,medium=dvd-rw \
		--drive ram,medium=dvd-ram
	assert_formats 640 2048 cd --type 10 --blocks 640
	assert_formats 295264 2048 cd --code 111b
	assert_formats 1600 2048 rw --type 10 --blocks 1600
	spindle format rw --type 13 --blocks 16
	assert_equal "$(status_of rw state)" intermediate
	spindle format rw --blank minimal
	assert_equal "$(status_of rw state)" blank
	spindle format rw --type 15
	assert_equal "$(status_of rw state)" intermediate
	assert_formats 2236704 2048 ram --no-immed
	assert_formats 2226976 2048 ram --type 01
}

test_progress_follows_the_sense_data() {
	start_daemon --speed 0 --drive dvd,medium=dvd+rw
	spindle format dvd >followed &
	wait_until grep -qx foreground followed
	spindle advance 7s
	wait_until grep -q '^background .* 25%' followed
	spindle advance 15s
	wait $!
	assert_contains "$(tail -n 2 followed)" $'100%\nformatted: 2295104'
}

test_a_disk_takes_a_d_list_a_pattern_and_a_geometry() {
	start_daemon --speed 10000 --drive "d,$SMALL" --drive "f,model=fujitsu-c141,$SMALL" \
		--drive big,capacity=24TB
	printf 'list,c,h,s\nG,2,1,7\nP,1,1,1\nG,0,0,5\n' >d.csv
	assert_formats 280 512 f --defects d.csv
	assert_equal "$(grown_of f)" '0/0/5 2/1/7'
	assert_formats 280 512 f --cmplst --defect 3/0/+1840
	assert_equal "$(grown_of f)" 3/0/3
	assert_formats 100 520 f --block-size 520 --blocks 100
	assert_formats 280 512 d --pattern a55a --defect 4
	assert_equal "$(grown_of d)" 0/0/4
	spindle export d d.img
	assert_equal "$(od -An -tx1 -N4 -j512 d.img | xargs)" 'a5 5a a5 5a'
	assert_formats 280 512 d --no-fmtdata
	assert_formats 5000000000 512 big --blocks 5000000000
}

test_a_refused_format_takes_its_block_size_back() {
	start_daemon --speed 10000 --drive "d,$SMALL" --drive "f,model=fujitsu-c141,$SMALL"
	assert_exit 1 spindle format d --block-size 520 --defect 900/0/0
	assert_contains "$(cat stderr)" 'the D list'
	assert_equal "$(status_of d state)" formatted
	assert_formats 280 512 d
	# A Fujitsu is unusable from the MODE SELECT on.
	assert_exit 1 spindle format f --block-size 520 --defect 900/0/0
	assert_contains "$(cat stderr)" 'now needs a format'
	assert_formats 280 512 f
}

test_an_ata_disk_gets_f3h_and_f7h() {
	start_daemon --speed 10000 --drive "ata,model=hgst-ata,$SMALL"
	spindle defect add ata grown 7
	assert_refused 1 'ATA status 51h and error 04h' spindle format ata --no-prepare
	assert_refused 1 'B/00/00' spindle format ata --feature 12
	assert_equal "$(grown_of ata)" 0/0/7
	assert_formats 280 512 ata
	assert_contains "$(cat stdout)" 'timeout: 2m, from IDENTIFY word 89'
	assert_equal "$(grown_of ata)" ''
}

test_a_refusal_names_its_field() {
	start_daemon --drive dvd,medium=dvd+rw,strict=yes --drive empty,medium=none
	assert_refused 1 '5/24/00 INVALID FIELD IN CDB, at CDB byte 1 bit 3: CmpLst' \
		spindle format dvd --cmplst
	assert_refused 1 'at list byte 1 bit 1: Immed' spindle format dvd --no-fov
	assert_refused 1 'Format Type; the drive offers 26h of 2295104 blocks' \
		spindle format dvd --type 10
	assert_refused 1 '2/3A/00' spindle format empty
}

test_wrong_usage_changes_nothing() {
	start_daemon --speed 0 --drive dvd,medium=dvd+rw --drive "d,$SMALL"
	assert_refused 2 'add --yes' spindle format "$(url_of dvd)"
	assert_refused 2 'iscsi:// URL' spindle format ./file
	assert_refused 2 'does not apply to an optical drive' spindle format dvd --pattern 00
	assert_refused 2 'does not go with --blank' spindle format dvd --blank full --dcrt
	assert_refused 2 'from 00 to 3f' spindle format dvd --type 40
	assert_refused 2 'bytes in hex' spindle format d --pattern abc
	assert_refused 2 'does not fit list format' spindle format d --defect 1 --defect 1/0/1
	assert_refused 2 'sends no list' spindle format d --no-fmtdata --dcrt
	assert_refused 2 '--no-wait cannot apply' spindle format d --no-immed --no-wait
	assert_equal "$(status_of dvd state) $(status_of d state)" 'blank formatted'
}

test_a_format_that_does_not_finish_is_a_failure() {
	start_daemon --speed 10000 --drive "d,$SMALL" --drive dvd,medium=dvd+rw
	spindle fault add d --at 40 --sense 3/31/01
	assert_refused 1 'deferred error 3/31/01' spindle format d
	assert_formats 280 512 d
	spindle fault add d --op format-unit --count 1 --drop
	assert_refused 1 'the connection was lost' spindle format d

	spindle speed 0
	assert_refused 1 'gave up after 100ms' spindle format d --timeout 100ms
	spindle format dvd >followed 2>&1 &
	wait_until grep -qx foreground followed
	spindle advance 7s
	spindle reset dvd
	assert_exit 1 wait $!
	assert_contains "$(cat followed)" 'the drive did not finish: 6/29/'
	spindle speed 10000
	assert_formats 2295104 2048 dvd --restart
}

test_it_logs_in_with_chap() {
	printf '[target]\nchap-user = me\nchap-secret = open-sesame-1\n[drive d]\n' >chap.conf
	start_daemon --speed 10000 --config chap.conf
	assert_formats 2097152 512 d
	assert_refused 1 'cannot log in' spindle format --yes "$(url_of d)"
	assert_exit 0 env LIBISCSI_CHAP_USERNAME=me LIBISCSI_CHAP_PASSWORD=open-sesame-1 \
		spindle format --yes "$(url_of d)"
}

test_a_url_that_leads_to_no_drive_is_an_error() {
	start_daemon --drive d
	assert_refused 1 'no drive at that LUN' spindle format --yes "$(url_of d)9"
	assert_refused 2 'a URL is iscsi://' spindle format --yes "$(dirname "$(url_of d)")"
}

run_tests
