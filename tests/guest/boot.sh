#!/usr/bin/env bash
# usage: boot.sh DIRECTORY
# Boots the guest that assemble.sh put there, lets it run jobs.sh, and judges by the drives' state.
# shellcheck source=tests/support/lib.sh
source "$(dirname "$0")/../support/lib.sh"

GUEST=$(realpath "$1")

# The guest's network reaches nothing but the daemon, which it sees at 10.0.2.100.
# On a busy machine the emulated timer is late, and the kernel's check of it would panic.
boot() {
	local port
	port=$(url_of disk | cut -d / -f 3 | cut -d : -f 2)
	timeout --kill-after 5 500 qemu-system-x86_64 -accel tcg -m 512 -nodefaults -display none \
		-no-reboot -kernel "$GUEST/vmlinuz" -initrd "$GUEST/initramfs.cpio" \
		-append 'console=ttyS0 quiet panic=-1 scsi_mod.scan=sync mitigations=off no_timer_check' \
		-serial file:console -serial file:jobs \
		-nic "user,model=virtio-net-pci,restrict=on,guestfwd=tcp:10.0.2.100:3260-cmd:busybox nc 127.0.0.1 $port" \
		-device virtio-scsi-pci,id=hba \
		-drive "if=none,id=d0,format=raw,file=$(url_of passed)" \
		-device scsi-generic,bus=hba.0,scsi-id=0,lun=0,drive=d0
}

# assert_holds DRIVE OFFSET TEXT
assert_holds() {
	spindle export "$1" image
	assert_equal "$(dd if=image bs=1 skip="$2" count=${#3} status=none)" "$3"
}

test_linux_formats_mounts_and_reads_back() {
	echo 100000 >flaws
	start_daemon --speed 100 \
		--drive plus,medium=dvd+rw \
		--drive ram,medium=dvd-ram \
		--drive disk,capacity=64MiB,latent=flaws \
		--drive ata,model=hgst-ata,capacity=64MiB,grown=flaws \
		--drive passed,capacity=64MiB
	boot
	grep -aq '^passed all' jobs || fail "$(tail -n 20 console && tail -n 35 jobs)"

	assert_equal "$(status_of ram state)" formatted
	assert_holds plus $((16 * 2048 + 1)) BEA01
	assert_holds ram $((16 * 2048 + 1)) BEA01
	spindle defect clear disk latent
	for drive in disk passed; do
		spindle export "$drive" image
		assert_equal "$(debugfs -R 'cat /files/folder/small' image 2>/dev/null)" small
	done
	assert_equal "$(spindle defect list ata grown | wc -l)" 0
	assert_equal "$(spindle defect list ata primary | wc -l)" 1
}

run_tests
