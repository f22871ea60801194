#!/usr/bin/env bash
# Tests host tools against a disk with a defect file and a fault. Put your own tool in their place.
# It needs spindle and sg3-utils, and neither root nor a drive.
set -euo pipefail

# Run again under `spindle run`, which serves the disk for as long as the script lasts.
if [[ ! -v SPINDLE_URL_DISK ]]; then
	exec spindle run --speed 100 --fail-on-violation \
		--drive "disk,capacity=64MiB,latent=$(dirname "$0")/scratch.defects" -- "$0"
fi
disk=/dev/spindle/disk

check() {
	if "${@:2}"; then
		echo "ok: $1"
	else
		echo "FAILED: $1"
		exit 1
	fi
}

reads() { dd if=$disk of=/dev/null bs=512 skip="$1" count=1 iflag=direct 2>/dev/null; }
fails() { ! "$@"; }
has_grown_defects() { (($(spindle defect list disk grown | grep -c ^grown) == $1)); }
formats() { timeout 60 sg_format --format --quick --wait $disk >/dev/null 2>&1; }

check "a sound block can be read" reads 999
check "a block on a flaw cannot" fails reads 1000

sg_reassign --address=1000 $disk
check "a reassigned block can be read" reads 1000
check "its sector is in the G list" has_grown_defects 1

spindle fault add disk --at 40 --sense 3/31/01
check "sg_format reports a format that fails at 40%" fails formats
check "the disk is then corrupt" spindle wait disk corrupt --timeout 5s

check "a second format succeeds" formats
check "and certification has found both flaws" has_grown_defects 2
