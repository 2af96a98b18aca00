#!/usr/bin/env bash
# Installs the Debian packages that are missing for some purposes: window, test, bench, package.
set -euo pipefail

packages_for() {
	case $1 in
	window) echo gcc libc6-dev pkg-config libgl1-mesa-dev libgl1-mesa-dri xorg-dev libgtk-3-dev ;;
	bench) echo python3-numpy python3-scipy python3-nibabel libopenblas0-pthread ;;
	test) echo "$(packages_for bench)" python3-h5py python3-pandas python3-openpyxl libcifti-doc mricron-data \
		xvfb xauth xdotool openbox imagemagick poppler-utils librsvg2-bin fonts-liberation adwaita-icon-theme ;;
	package) echo gcc-mingw-w64-x86-64 dpkg-dev imagemagick zip ;;
	*) echo "unknown purpose: $1" >&2 && return 2 ;;
	esac
}

if ! command -v apt-get >/dev/null; then
	if [ "$(uname)" = Linux ]; then
		echo "This is not Debian. If the build fails, install the likes of: $(for purpose; do packages_for "$purpose"; done)" >&2
	fi
	exit 0
fi

missing=()
for purpose; do
	for package in $(packages_for "$purpose"); do
		dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing+=("$package")
	done
done
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
if [ "$(id -u)" != 0 ]; then
	as_root=(sudo)
	if ! command -v sudo >/dev/null; then
		echo "Some system packages are missing. Ask an administrator to run: apt-get install ${missing[*]}" >&2
		exit 1
	fi
fi
echo "Installing missing system packages: ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
