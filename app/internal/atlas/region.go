// Package atlas knows what a study's regions are called and where they lie.
package atlas

import (
	"fmt"
	"slices"
	"strings"
)

// Region is one row and column of a connectivity matrix.
type Region struct {
	Name       string
	Network    string // "" when unknown
	Hemisphere string // "L", "R", or "" when unknown or on the midline
	// Centre is in world millimetres (right, anterior, superior), if Placed.
	Centre [3]float64
	Placed bool
	// Label is the region's value in a label image; 0 when unknown.
	Label int
}

// The hemispheres, in the order of every pair in this package.
const (
	left  = "L"
	right = "R"
)

var sides = [2]string{left, right}

// midline is how far from x = 0, in millimetres, a centre must lie to show its side.
const midline = 2

// sideOfCentre returns the hemisphere that the coordinates point to, or "".
func (r Region) sideOfCentre() string {
	switch {
	case r.Placed && r.Centre[0] < -midline:
		return left
	case r.Placed && r.Centre[0] > midline:
		return right
	}
	return ""
}

func count(regions []Region, is func(Region) bool) int {
	n := 0
	for _, r := range regions {
		if is(r) {
			n++
		}
	}
	return n
}

// mostly reports whether more than half of the regions pass a test.
func mostly(regions []Region, is func(Region) bool) bool { return 2*count(regions, is) > len(regions) }

func isPlaced(r Region) bool   { return r.Placed }
func isLabelled(r Region) bool { return r.Label != 0 }

// title names region i in a message.
func title(regions []Region, i int) string {
	switch r := regions[i]; {
	case r.Name != "":
		return r.Name
	case r.Label != 0:
		return fmt.Sprintf("label %d", r.Label)
	}
	return fmt.Sprintf("row %d", i+1)
}

// some names the first few of the chosen regions.
func some(regions []Region, chosen []int) string {
	const most = 6
	var names []string
	for _, i := range chosen[:min(len(chosen), most)] {
		names = append(names, title(regions, i))
	}
	if len(chosen) > most {
		names = append(names, fmt.Sprintf("and %d more", len(chosen)-most))
	}
	return strings.Join(names, ", ")
}

// NetworkCodes numbers each region's network from 0, in order of appearance,
// and gives -1 to a region with none. If no region has one, they all form one
// network, "all".
func NetworkCodes(regions []Region) (codes []int, names []string) {
	codes = make([]int, len(regions))
	for i, region := range regions {
		if region.Network != "" && !slices.Contains(names, region.Network) {
			names = append(names, region.Network)
		}
		codes[i] = slices.Index(names, region.Network)
	}
	if names == nil {
		return make([]int, len(regions)), []string{"all"}
	}
	return codes, names
}
