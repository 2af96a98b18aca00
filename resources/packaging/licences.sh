#!/usr/bin/env bash
# Prints the licence of everything that is built into Braid's programs, on any system.
set -euo pipefail

show() {
	printf '\n================ %s ================\n\n' "$1"
	cat "$2"
}

notices_in() {
	find "$1" -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname '*.notice*' \) \
		-not -name '*.go' -not -name '*.sh' -not -path '*/testdata/*' | sort
}

echo "Braid includes the following works of others."
echo "This product includes color specifications and designs developed by Cynthia Brewer (ColorBrewer; Apache License 2.0)."
show Go "$(go env GOROOT)/LICENSE"
notices_in resources | while read -r file; do show "$file" "$file"; done

for system in linux windows darwin; do
	GOOS=$system CGO_ENABLED=1 go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/...
done | sort -u | while read -r module dir; do
	files=$(notices_in "$dir")
	if [ -z "$files" ]; then
		echo "$module has no licence file" >&2
		exit 1
	fi
	while read -r file; do show "$module${file#"$dir"}" "$file"; done <<<"$files"
done
