// Package resources holds the files that are built into Braid.
package resources

import _ "embed" // for go:embed

// Icon is the program's icon, a PNG of 256 pixels drawn from icon.svg.
//
//go:embed icon.png
var Icon []byte
