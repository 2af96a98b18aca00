// Package release names this version of Braid.
package release

// Version is also given in FyneApp.toml and CITATION.cff; a test keeps them equal.
const Version = "1.0.0"

// ResearchOnly is shown wherever results are presented as a whole.
const ResearchOnly = "Braid is for research, not for diagnosis or treatment."
