#!/usr/bin/env bash
# Builds packages in dist/ from the programs in bin/: linux, windows, cli, or all three.
set -euo pipefail
umask 022
here=$(dirname "$0")
version=$(bin/braid-cli --version | awk '{print $NF}')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p dist
dist=$PWD/dist

package_linux() {
	local architecture tree=$stage/deb name
	architecture=$(dpkg --print-architecture)
	bash "$here/install.sh" bin "$tree" /usr >/dev/null
	strip "$tree/usr/bin/braid"
	cp "$here/braid.desktop" "$tree/usr/share/applications"
	cp LICENSE "$tree/usr/share/doc/braid/copyright"
	mkdir "$tree/DEBIAN"
	cat >"$tree/DEBIAN/control" <<CONTROL
Package: braid
Version: $version
Architecture: $architecture
Section: science
Priority: optional
Maintainer: $(git log -1 --format='%an <%ae>' 2>/dev/null || echo 'The Braid authors')
Installed-Size: $(du -sk "$tree/usr" | cut -f1)
Depends: $(libraries_of "$tree/usr/bin/braid"), libxcursor1, libxi6, libxinerama1, libxrandr2, libxxf86vm1, fonts-liberation | fonts-dejavu-core
Recommends: xdg-utils
Description: study structural and functional brain connectivity
 Hybrid connICA, sfCICA, Jensen-Shannon connectivity divergence and group
 comparison, in a window or on the command line, with figures for journals.
 For research, not diagnosis.
CONTROL
	dpkg-deb --root-owner-group -Zgzip --build "$tree" "$dist/braid_${version}_$architecture.deb" >/dev/null

	name=braid-$version-linux-$architecture
	mv "$tree/usr" "$stage/$name"
	install -m 755 "$here/unpacked-install.sh" "$stage/$name/install.sh"
	tar -C "$stage" --owner=0 --group=0 -czf "$dist/$name.tar.gz" "$name"
}

# The X libraries that GLFW opens at run time are named by the caller.
libraries_of() {
	mkdir -p "$stage/source/debian"
	touch "$stage/source/debian/control"
	(cd "$stage/source" && dpkg-shlibdeps -O "$1" 2>/dev/null) | sed 's/^shlibs:Depends=//'
}

package_windows() {
	local name=braid-$version-windows-amd64
	convert resources/icon.png -define icon:auto-resize=256,48,32,16 "$stage/braid.ico"
	echo 'GLFW_ICON ICON "braid.ico"' >"$stage/icon.rc"
	(cd "$stage" && x86_64-w64-mingw32-windres icon.rc icon.o)
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc \
		go build -ldflags "-s -w -H windowsgui -extldflags $stage/icon.o" -o "$stage/$name/braid.exe" ./cmd/braid
	static_cli windows amd64 "$stage/$name/braid-cli.exe"
	bash "$here/documents.sh" "$stage/$name"
	rm -f "$dist/$name.zip"
	(cd "$stage" && zip -qr "$dist/$name.zip" "$name")
}

package_cli() {
	local system architecture
	for system in linux windows darwin; do
		for architecture in amd64 arm64; do
			static_cli $system $architecture "$dist/braid-cli-$version-$system-$architecture$(GOOS=$system go env GOEXE)"
		done
	done
	bash "$here/licences.sh" >"$dist/THIRD-PARTY-LICENCES.txt"
	cp LICENSE CITATION.cff "$dist"
}

static_cli() {
	GOOS=$1 GOARCH=$2 CGO_ENABLED=0 go build -ldflags "-s -w" -o "$3" ./cmd/braid-cli
}

[ $# -gt 0 ] || set -- linux windows cli
for target; do
	echo "Packaging: $target"
	"package_$target"
done
(cd dist && sha256sum braid* >SHA256SUMS && ls -lh)
