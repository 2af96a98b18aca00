#!/usr/bin/env bash
# documents.sh DIR gathers the texts that go with every package.
set -euo pipefail
here=$(dirname "$0")
mkdir -p "$1/docs/images"
install -m 644 README.md LICENSE CITATION.cff "$here/sfcica-array.sh" "$1"
install -m 644 docs/*.md "$1/docs"
install -m 644 docs/images/* "$1/docs/images"
bash "$here/licences.sh" >"$1/THIRD-PARTY-LICENCES.txt"
