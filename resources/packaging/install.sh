#!/usr/bin/env bash
# install.sh PROGRAMS DESTDIR PREFIX lays out the programs, menu entry, icon and documents.
set -euo pipefail
programs=$1 prefix=$3 root=$2$3
here=$(dirname "$0")
documents=$root/share/doc/braid

mkdir -p "$root/bin" "$root/share/applications" "$root/share/icons/hicolor/256x256/apps" "$documents"
install -m 755 "$programs/braid" "$programs/braid-cli" "$root/bin"
install -m 644 resources/icon.png "$root/share/icons/hicolor/256x256/apps/braid.png"
# A desktop session's PATH often lacks ~/.local/bin.
while read -r line; do
	echo "${line/#Exec=braid/Exec=\"$prefix/bin/braid\"}"
done <"$here/braid.desktop" >"$root/share/applications/braid.desktop"
bash "$here/documents.sh" "$documents"
echo "Installed Braid in $root."
