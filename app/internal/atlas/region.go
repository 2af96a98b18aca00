// Package atlas knows what a study's regions are called and where they lie.
package atlas

// Region is one row and column of a connectivity matrix.
type Region struct {
	Name       string
	Network    string // "" when unknown
	Hemisphere string // "L", "R", or "" when unknown or on the midline
	// Centre is in world millimetres (right, anterior, superior), if Placed.
	Centre [3]float64
	Placed bool
}
