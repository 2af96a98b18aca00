package atlas

import (
	"fmt"
	"path/filepath"
	"slices"
)

// match returns each region's place in the atlas, or nil, with a remark, if
// that cannot be known. It goes by position only when the study says so.
func (l loader) match(p *parcellation) []int {
	if err := sameSchaefer(l.Regions, p.regions, filepath.Base(p.path())); err != nil {
		l.remark(Error, p.path(), "it does not fit the study's regions: "+err.Error()+". Choose the version that the matrices were made with", keyAtlas)
		return nil
	}
	order := l.values.Text(keyOrder)
	if partners := byName(l.Regions, p.regions); enough(partners, p) {
		if order != orderAuto {
			l.remark(Note, p.path(), "its regions are matched by name, so the setting order is not needed", "")
		}
		return partners
	}
	named := mostly(l.Regions, isNamed) && mostly(p.regions, isNamed)
	if order == orderAuto {
		partners := byLabel(labelled(l.Regions, false), p.regions)
		if !named && enough(partners, p) && !l.contradicts(p, partners) {
			return partners
		}
		if partners = slices.Repeat([]int{unmatched}, len(l.Regions)); !named {
			if byCentre(l.Regions, p.regions, partners); without(partners) == nil {
				return partners
			}
		}
		l.ask(p, named)
		return nil
	}
	partners := inOrder(order, l.Regions, p.regions)
	switch {
	case partners == nil || !enough(partners, p):
		l.remark(Error, p.path(), fmt.Sprintf("its %d regions cannot be given to the study's %d in the order %s. "+
			"Choose another order or atlas, or give the regions the atlas's names", len(p.regions), len(l.Regions), order), keyOrder, append(l.orders(p), orderAuto)...)
		return nil
	case l.contradicts(p, partners):
		l.remark(Warning, p.path(), "the hemispheres look swapped: in the order "+order+", many regions fall on the other side than their names say", keyOrder, l.orders(p)...)
	}
	return partners
}

func enough(partners []int, p *parcellation) bool {
	return 2*(len(partners)-len(without(partners))) > min(len(partners), len(p.regions))
}

// labelled gives labels to regions that have them in their names, as in #2001.
// Names that just count from 0 or 1 say nothing, unless rows are known to be labels.
func labelled(regions []Region, rowsAreLabels bool) []Region {
	if mostly(regions, isLabelled) {
		return regions
	}
	regions, counting := slices.Clone(regions), true
	for i := range regions {
		regions[i].Label = labelInName(regions[i].Name)
		counting = counting && regions[i].Label-i == regions[0].Label && regions[0].Label <= 1
	}
	if !counting && mostly(regions, isLabelled) {
		return regions
	}
	for i := range regions {
		if regions[i].Label = 0; rowsAreLabels {
			regions[i].Label = i + 1
		}
	}
	return regions
}

// inOrder pairs the regions as the study says, or returns nil if it cannot.
func inOrder(order string, regions, parcels []Region) []int {
	if order == orderLabel {
		return byLabel(labelled(regions, true), parcels)
	}
	if len(regions) != len(parcels) {
		return nil
	}
	partners := identity(len(parcels))
	if order == orderAtlas {
		return partners
	}
	var groups [3][]int // left, right, neither
	for place, parcel := range parcels {
		side := slices.Index([]string{left, right, ""}, parcel.side())
		groups[side] = append(groups[side], place)
	}
	if order == orderRightFirst {
		return slices.Concat(groups[1], groups[0], groups[2])
	}
	return slices.Concat(groups[:]...)
}

// side returns the region's hemisphere, from its centre if nothing else gives it.
func (r Region) side() string {
	if r.Hemisphere != "" {
		return r.Hemisphere
	}
	return r.sideOfCentre()
}

// contradicts reports whether a pairing puts many regions on the wrong side.
func (l loader) contradicts(p *parcellation, partners []int) bool {
	wrong, judged := 0, 0
	for row, place := range partners {
		if place == unmatched || l.Regions[row].Hemisphere == "" || p.regions[place].side() == "" {
			continue
		}
		if judged++; l.Regions[row].Hemisphere != p.regions[place].side() {
			wrong++
		}
	}
	return 4*wrong > judged
}

// orders lists the values of order that fit the atlas and differ in effect.
func (l loader) orders(p *parcellation) []string {
	var orders []string
	var seen [][]int
	for _, order := range []string{orderLeftFirst, orderRightFirst, orderAtlas, orderLabel} {
		partners := inOrder(order, l.Regions, p.regions)
		if partners != nil && enough(partners, p) && !slices.ContainsFunc(seen, func(s []int) bool { return slices.Equal(s, partners) }) {
			orders, seen = append(orders, order), append(seen, partners)
		}
	}
	return orders
}

func (l loader) ask(p *parcellation, named bool) {
	why := "nothing says which row of the matrices is which of its regions"
	switch {
	case named:
		why = fmt.Sprintf("its names (%s) are not the study's (%s)", some(p.regions, identity(min(2, len(p.regions)))), some(l.Regions, identity(min(2, len(l.Regions)))))
	case mostly(l.Regions, isLabelled) && l.contradicts(p, byLabel(l.Regions, p.regions)):
		why = "the hemispheres look swapped: matched by label value, many regions fall on the other side than their names say"
	}
	orders := l.orders(p)
	if orders == nil {
		l.remark(Error, p.path(), fmt.Sprintf("%s, and it has %d regions against the study's %d. Choose the atlas that the matrices were made with",
			why, len(p.regions), len(l.Regions)), keyAtlas)
		return
	}
	l.remark(Warning, p.path(), why+", so it is not used yet. Give a region table with the atlas's names, or set the order in the brain section", keyOrder, orders...)
}
