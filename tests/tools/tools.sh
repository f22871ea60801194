# shellcheck shell=bash
# In place of tests/support/lib.sh, for a test file that runs host tools under `spindle run`.
# It puts the tools on PATH, and sees to it that the file runs as a user who is not root.

TOOLS_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
UNPACKED_TOOLS=build/unpacked/tools

# copy_source DIRECTORY
copy_source() {
	tar -C "$TOOLS_ROOT" --exclude ./build --exclude ./.git -c . | tar -C "$1" -x
}

# That user may be unable to read the checkout, so the file runs again from a copy of what it needs.
rerun_unprivileged() {
	local program=${SPINDLE:-$TOOLS_ROOT/build/spindle} script file
	script=$(realpath --relative-to "$TOOLS_ROOT" "$0")
	copy=$(mktemp -d /tmp/spindle-tools-XXXXXX) || exit 1
	trap 'rm -rf "$copy"' EXIT

	copy_source "$copy" || exit 1
	(cd "$TOOLS_ROOT" && cp -R --parents $UNPACKED_TOOLS/{usr/,}*bin "$copy") || exit 1
	for file in "${program%/*}"/{spindle,libspindle-preload.so,hook-tests}; do
		[[ ! -e $file ]] || cp "$file" "$copy/build" || exit 1
	done
	chmod -R a+rX "$copy"
	install -d -o nobody "$copy/build/home"
	cd "$copy" || exit 1
	SPINDLE=$copy/build/spindle HOME=$copy/build/home TMPDIR=$copy/build/home \
		setpriv --reuid nobody --regid nogroup --clear-groups bash "$script"
	exit
}

if [[ ! -d $TOOLS_ROOT/$UNPACKED_TOOLS ]]; then
	echo "Some host tools are missing: run \`make $UNPACKED_TOOLS\` first." >&2
	exit 1
fi
((EUID != 0)) || rerun_unprivileged

# shellcheck source=tests/support/lib.sh
source "$TOOLS_ROOT/tests/support/lib.sh"
for directory in sbin usr/sbin usr/bin; do
	PATH=$ROOT/$UNPACKED_TOOLS/$directory:$PATH
done

# growisofs refuses to run under sudo, even after root has been given up.
unset SUDO_COMMAND

# host COMMAND...: runs it with the drives of the daemon that start_daemon began.
host() {
	spindle run --state "$SPINDLE_STATE" -- "$@"
}
