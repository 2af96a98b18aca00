#!/bin/sh
# Copies Braid from this folder to a prefix, ~/.local unless one is given, with its menu entry.
set -eu
prefix=${1:-$HOME/.local}
mkdir -p "$prefix"
prefix=$(cd "$prefix" && pwd)
cd "$(dirname "$0")"
cp -R bin share "$prefix"
entry=share/applications/braid.desktop
{
	grep -v '^Exec=' $entry
	printf 'Exec="%s/bin/braid" %%f\n' "$prefix"
} >"$prefix/$entry"
echo "Installed Braid in $prefix."
