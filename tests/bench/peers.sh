# shellcheck shell=bash
# Starts the targets that Spindle is compared with: Debian's builds, unpacked under build/ so that
# no service is installed. Each listens on a free loopback port, and keeps its files and its control
# socket in the current directory. Each start_* sets PEER_PID and PEER_URL. Needs lib.sh.

PEERS=$ROOT/build/unpacked/peers
PEER_TARGET=iqn.2026-12.test.spindle:drives

# find_port PID: sets PEER_PORT to the TCP port on which the process listens.
find_port() {
	local sockets hex
	sockets=$(find "/proc/$1/fd" -lname 'socket:*' -printf '%l ' 2>/dev/null)
	hex=$(awk -v sockets="$sockets" \
		'$4 == "0A" && index(sockets, "[" $10 "]") { print substr($2, 10); exit }' /proc/net/tcp)
	[[ $hex ]] && PEER_PORT=$((16#$hex))
}

# await_peer LUN
await_peer() {
	wait_until find_port "$PEER_PID"
	# shellcheck disable=SC2034 # for the caller
	PEER_URL=iscsi://127.0.0.1:$PEER_PORT/$PEER_TARGET/$1
}

tgt_admin() {
	TGT_IPC_SOCKET=./tgt-socket "$PEERS/usr/sbin/tgtadm" --lld iscsi "$@"
}

# launch_tgt IMAGE: as it comes, with the image as LUN 1. It ends only on SIGKILL.
launch_tgt() {
	TGT_IPC_SOCKET=./tgt-socket setpriv --pdeathsig KILL \
		"$PEERS/usr/sbin/tgtd" --foreground --iscsi portal=127.0.0.1:0 >tgt.log 2>&1 &
	PEER_PID=$!
	until tgt_admin --mode target --op new --tid 1 --targetname "$PEER_TARGET" 2>/dev/null; do
		kill -0 "$PEER_PID" || fail "tgt ended: $(cat tgt.log)"
	done
	tgt_admin --mode logicalunit --op new --tid 1 --lun 1 --backing-store "$1"
	tgt_admin --mode target --op bind --tid 1 --initiator-address 127.0.0.1
}

start_tgt() {
	launch_tgt "$1"
	await_peer 1
}

# start_istgt IMAGE
start_istgt() {
	: >istgt-auth.conf
	cat >istgt.conf <<-END
		[Global]
		NodeBase "${PEER_TARGET%:*}"
		PidFile $PWD/istgt.pid
		AuthFile $PWD/istgt-auth.conf
		MediaDirectory $PWD
		DiscoveryAuthMethod None
		FirstBurstLength 262144
		MaxBurstLength 1048576
		MaxRecvDataSegmentLength 262144
		[UnitControl]
		AuthMethod None
		[PortalGroup1]
		Portal DA1 127.0.0.1:0
		[InitiatorGroup1]
		InitiatorName "ALL"
		Netmask 127.0.0.1
		[LogicalUnit1]
		TargetName ${PEER_TARGET#*:}
		Mapping PortalGroup1 InitiatorGroup1
		AuthMethod None
		UnitType Disk
		QueueDepth 64
		LUN0 Storage $1 Auto
	END
	setpriv --pdeathsig KILL "$PEERS/usr/sbin/istgt" -D -c istgt.conf >istgt.log 2>&1 &
	PEER_PID=$!
	await_peer 0
}

# stop_peer PID
stop_peer() {
	kill -KILL "$1"
	wait "$1" 2>/dev/null || true
}
