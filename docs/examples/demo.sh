#!/usr/bin/env bash
# What `make run` shows: a daemon with one DVD+RW, and a host that formats it over iSCSI.
set -euo pipefail

spindle=${SPINDLE:-spindle}
SPINDLE_STATE=$(mktemp -d)
export SPINDLE_STATE

clean_up() {
	"$spindle" stop 2>/dev/null || true
	rm -rf "$SPINDLE_STATE"
}
trap clean_up EXIT

step() {
	printf '\n%s\n$ spindle %s\n' "$1" "${*:2}"
	"$spindle" "${@:2}"
}

step "Start a daemon with a blank DVD+RW, on a free port and a throwaway state directory." \
	serve --background --listen 127.0.0.1:0 --speed "${SPEED:-2}" --drive dvd,medium=dvd+rw
step "Send FORMAT UNIT over iSCSI, and follow the sense data. A Pioneer drive reports no
progress in the foreground part; then the disc is usable while the rest is formatted." \
	format dvd
step "See the drive as the tester does." \
	status

cat <<EOF

To serve drives for your own initiator:

    $spindle serve

That serves one drive of each kind on 127.0.0.1:3260, and prints their URLs. Choose your own with
--drive dvd,medium=dvd+rw or --config config/spindle.conf, and read on in docs/guide-initiator.md.
EOF
