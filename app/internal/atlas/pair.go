package atlas

import (
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/analysis/volume"
)

const unmatched = -1

// Pair returns, for each region of from, its place in to. It matches by unique
// name, whatever the spelling of the hemisphere, and those left over by their
// coordinates. It fails unless every region of from has a partner of its own.
func Pair(from, to []Region) ([]int, error) {
	if err := sameSchaefer(from, to, ""); err != nil {
		return nil, err
	}
	partners := byName(from, to)
	byCentre(from, to, partners)
	if alone := without(partners); len(alone) > 0 {
		return nil, fmt.Errorf("%d of the %d regions have no partner with the same unique name or the same coordinates: %s",
			len(alone), len(from), some(from, alone))
	}
	return partners, nil
}

// byKey pairs the regions whose key occurs once on each side. It leaves alone
// the pairs already made, and regions whose key is the zero value.
func byKey[K comparable](from, to []Region, partners []int, keyOf func(Region) K) {
	index := func(regions []Region) map[K]int {
		places := map[K]int{}
		for i, r := range regions {
			k := keyOf(r)
			if _, twice := places[k]; twice || k == *new(K) {
				i = unmatched
			}
			places[k] = i
		}
		return places
	}
	theirs, free := index(to), unused(partners, len(to))
	for k, i := range index(from) {
		if j, ok := theirs[k]; ok && i != unmatched && j != unmatched && partners[i] == unmatched && free[j] {
			partners[i] = j
		}
	}
}

func byName(from, to []Region) []int {
	partners := slices.Repeat([]int{unmatched}, len(from))
	if !mostly(from, isNamed) || !mostly(to, isNamed) {
		return partners
	}
	byKey(from, to, partners, key)
	// One side may know the hemisphere of a name that does not give it.
	exact := slices.Clone(partners)
	byKey(from, to, exact, func(r Region) string { return r.Name })
	for i, j := range exact {
		if j != unmatched && (from[i].Hemisphere == "" || to[j].Hemisphere == "") {
			partners[i] = j
		}
	}
	return partners
}

func byLabel(from, to []Region) []int {
	partners := slices.Repeat([]int{unmatched}, len(from))
	// The two files of a surface atlas often count from 1 each.
	byKey(from, to, partners, func(r Region) int { return r.Label })
	byKey(from, to, partners, func(r Region) Region {
		if r.Label == 0 {
			return Region{}
		}
		return Region{Label: r.Label, Hemisphere: r.Hemisphere}
	})
	return partners
}

// byCentre pairs leftover regions that lie close to each other and to no other.
func byCentre(from, to []Region, partners []int) {
	const near, margin = 4.0, 2.0 // millimetres, and how much further the next must be
	free := unused(partners, len(to))
	for _, i := range without(partners) {
		best, first, second := unmatched, near, margin*near
		for j, other := range to {
			if !from[i].Placed || !other.Placed {
				continue
			}
			if d := volume.Distance(from[i].Centre, other.Centre); d < first {
				if best != unmatched {
					second = first
				}
				best, first = j, d
			} else {
				second = min(second, d)
			}
		}
		if best != unmatched && free[best] && second > margin*first {
			partners[i], free[best] = best, false
		}
	}
}

// without lists the regions that have no partner.
func without(partners []int) []int {
	var alone []int
	for i, j := range partners {
		if j == unmatched {
			alone = append(alone, i)
		}
	}
	return alone
}

// unused says which of n regions is nobody's partner.
func unused(partners []int, n int) []bool {
	free := slices.Repeat([]bool{true}, n)
	for _, j := range partners {
		if j != unmatched {
			free[j] = false
		}
	}
	return free
}

var errSchaefer = errors.New("the two are different versions of the Schaefer atlas")

// sameSchaefer refuses to pair versions of the Schaefer atlas, which share
// their labels and many of their names but not the places these stand for. A
// label volume has no names, so its file's name is read as well.
func sameSchaefer(from, to []Region, file string) error {
	ours, ourParcels := schaeferOrder(from)
	theirs, theirParcels := schaeferOrder(to)
	if found := yeoInName.FindStringSubmatch(file); theirs == "" && found != nil {
		theirs, theirParcels = found[1], len(to)
	}
	switch {
	case ours == "" || theirs == "":
		return nil
	case ours != theirs:
		return fmt.Errorf("%w: one is in %s-network order and the other in %s-network order, so the same number is another parcel", errSchaefer, ours, theirs)
	case ourParcels != theirParcels && ourParcels%100 == 0 && theirParcels%100 == 0:
		return fmt.Errorf("%w: one has %d parcels and the other %d, so the same name is another parcel", errSchaefer, ourParcels, theirParcels)
	}
	return nil
}
