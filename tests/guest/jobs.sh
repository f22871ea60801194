# shellcheck shell=dash
# What the guest does with the drives of boot.sh. Each job that passes prints "passed: NAME".

target=iqn.2026-12.test.spindle:drives
portal=10.0.2.100:3260

fails() {
	! "$@"
}

# The block device of a LUN, on a host adapter with this driver. There is no udev to name it.
device() {
	local host
	host=$(grep -l "$1" /sys/class/scsi_host/*/proc_name | cut -d / -f 5)
	echo "/dev/$(ls "/sys/class/scsi_device/${host#host}:0:0:$2/device/block")"
}

log_in() {
	echo 'InitiatorName=iqn.2026-12.test.guest:kernel' >/etc/iscsi/initiatorname.iscsi
	iscsid
	iscsiadm -m discovery -t sendtargets -p "$portal" -o nonpersistent | grep "$target"
	iscsiadm -m node -T "$target" -p "$portal" -o new
	iscsiadm -m node -T "$target" -p "$portal" --login
	# The scan goes on after the login has returned.
	until [ "$(find /sys/block/ -name 's[dr]*' | wc -l)" = 6 ]; do
		sleep 0.1
	done
}

log_out() {
	iscsiadm -m node -T "$target" -p "$portal" --logout
}

# usage: keeps_files TYPE DEVICE
keeps_files() {
	mount -t "$1" -o rw "$2" /mnt
	cp -r /tmp/files /mnt/
	umount /mnt
	echo 3 >/proc/sys/vm/drop_caches
	mount -t "$1" -o ro "$2" /mnt
	diff -r /tmp/files /mnt/files
	umount /mnt
}

# usage: format_disc DEVICE [OPTION]. The kernel reads a disc's size only when it has been loaded.
format_disc() {
	dvd+rw-format "$@"
	sg_start --eject "$1"
	sg_start --load "$1"
}

udf_on_dvd_plus_rw() {
	disc=$(device iscsi_tcp 0)
	format_disc "$disc"
	mkudffs --media-type=dvdrw --label=plus "$disc"
	keeps_files udf "$disc"
}

udf_on_dvd_ram() {
	disc=$(device iscsi_tcp 1)
	# For any other format of a DVD-RAM the tool states a CDB of 2 bytes, which the kernel refuses.
	format_disc "$disc" -force=full
	mkudffs --media-type=dvdram --label=ram "$disc"
	keeps_files udf "$disc"
}

# usage: ext4_on DEVICE
ext4_on() {
	/usr/bin/mkfs.ext4 -q "$1"
	keeps_files ext4 "$1"
	e2fsck -fn "$1"
}

ext4_on_disk() {
	ext4_on "$(device iscsi_tcp 2)"
}

ext4_through_qemu() {
	ext4_on "$(device virtio_scsi 0)"
}

# usage: read_sector DEVICE LBA
read_sector() {
	dd if="$1" of=/tmp/sector bs=512 skip="$2" count=1
}

defect_is_io_error() {
	disk=$(device iscsi_tcp 2)
	read_sector "$disk" 100008
	fails read_sector "$disk" 100000 2>/tmp/complaint
	grep 'Input/output error' /tmp/complaint
	dmesg | grep "medium error, dev ${disk#/dev/}, sector 100000"
}

ata_format_unit() {
	disk=$(device iscsi_tcp 3)
	hdparm -N "$disk" | grep '131072/131072, HPA is disabled'
	dd if=/tmp/files/large of="$disk" bs=512 count=8 oflag=direct
	sg_raw "$disk" 85 06 00 00 00 00 00 00 00 00 00 00 00 40 f3 00
	sg_raw "$disk" 85 06 00 00 11 00 00 00 00 00 00 00 00 40 f7 00
	read_sector "$disk" 0
	cmp -n 512 /tmp/sector /dev/zero
}

mkdir -p /tmp/files/folder
dd if=/dev/urandom of=/tmp/files/large bs=65536 count=16
echo small >/tmp/files/folder/small

for job in log_in udf_on_dvd_plus_rw udf_on_dvd_ram defect_is_io_error ext4_on_disk \
	ata_format_unit log_out ext4_through_qemu; do
	"$job"
	echo "passed: $job"
done
echo 'passed all'
