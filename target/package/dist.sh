#!/usr/bin/env bash
# usage: dist.sh BUILD-DIRECTORY VERSION
# Packs the source: the files that git tracks, or outside a checkout all but what was built.
set -euo pipefail

name=spindle-$2
tarball=$1/$name.tar.gz

list_files() {
	if [[ -e .git ]]; then
		git ls-files -z
	else
		find . -path ./build -prune -o ! -type d -printf '%P\0' | LC_ALL=C sort -z
	fi
}

mkdir -p "$1"
list_files | tar --create --gzip --file "$tarball.part" --null --files-from - \
	--transform "s,^,$name/,S" --owner 0 --group 0 --numeric-owner --mode a+rX,go-w
mv "$tarball.part" "$tarball"
echo "Made $tarball"
