package discover

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
)

// regionsOf returns the regions that a file could list, or nil.
func regionsOf(f *file) []atlas.Region {
	switch {
	case f.kind == numberList && len(f.numbers[0]) == 3 && areCentres(f):
		regions := lists.Map(f.numbers, func(row []float64) atlas.Region { return atlas.Region{Centre: [3]float64(row), Placed: true} })
		for i, name := range f.texts {
			regions[i].Name = name
		}
		return regions
	case f.kind == textList && 2*len(lists.Distinct(f.texts)) < len(f.texts):
		return lists.Map(f.texts, func(text string) atlas.Region { return atlas.Region{Network: text} })
	case f.kind == peopleTable && wordsOf(f.base()).hasAny(vocabularyOf("regions labels nodes rois atlas dseg lut")):
		regions, _, _ := atlas.ReadRegions(f.path) // then it is no region table after all
		return regions
	}
	return f.regions
}

// areCentres holds for millimetres on both sides of the midline.
func areCentres(f *file) bool {
	const widestHead = 130
	var all []float64
	for _, row := range f.numbers {
		all = append(all, row...)
	}
	low, high := slices.Min(all), slices.Max(all)
	return wordsOf(f.base()).hasAny(centreWords) && !math.IsNaN(low) || low < -10 && high > 10 && max(-low, high) < widestHead
}

// takeRegions takes the table, or the lists of names, networks and centres, that has as many regions as the scans.
func (p *planner) takeRegions() {
	usual := lists.Commonest(p.scans, (*item).shorterSide)
	if usual.role == boldRole || usual.dense {
		return
	}
	listed := map[*file][]atlas.Region{}
	fitting := lists.Filter(p.files, func(f *file) bool {
		if f != p.scans[0].file && (p.used[f] || len(f.arrays) > 0) {
			return false
		}
		listed[f] = regionsOf(f)
		n := len(listed[f])
		return n > 0 && (n == p.regions || p.regions == 0 && usual.sharesRegions(n) && (n == usual.shorterSide() || f.kind == regionTable || n == usual.columns))
	})
	if len(fitting) == 0 {
		if p.regions == 0 {
			p.regions = usual.shorterSide()
		}
		return
	}
	p.regions = len(listed[fitting[0]])
	fitting = lists.Filter(fitting, func(f *file) bool { return len(listed[f]) == p.regions })
	p.sortByKinship(fitting)
	p.combine(fitting, listed)
}

// sortByKinship puts first the files whose names share most with the scans'.
func (p *planner) sortByKinship(files []*file) {
	ours := wordsOf(p.scans[0].file.name)
	kinship := func(f *file) int {
		if hintedRole(f.base()) == scRole {
			return -1
		}
		return len(lists.Filter(wordsOf(f.name), func(word string) bool { return slices.Contains(ours, word) }))
	}
	slices.SortStableFunc(files, func(a, b *file) int { return kinship(b) - kinship(a) })
}

func (p *planner) combine(files []*file, listed map[*file][]atlas.Region) {
	regions := make([]atlas.Region, p.regions)
	var parts []*file
	var gave []string
	for _, aspect := range []struct {
		name string
		of   func(atlas.Region) atlas.Region
		set  func(to *atlas.Region, from atlas.Region)
	}{
		{"names", func(r atlas.Region) atlas.Region { return atlas.Region{Name: r.Name} }, func(to *atlas.Region, from atlas.Region) { *to = from }},
		{"centres", func(r atlas.Region) atlas.Region { return atlas.Region{Centre: r.Centre, Placed: r.Placed} },
			func(to *atlas.Region, from atlas.Region) { to.Centre, to.Placed = from.Centre, from.Placed }},
		{"networks", func(r atlas.Region) atlas.Region { return atlas.Region{Network: r.Network} }, func(to *atlas.Region, from atlas.Region) { to.Network = from.Network }},
	} {
		has := func(list []atlas.Region) bool {
			return slices.ContainsFunc(list, func(r atlas.Region) bool { return aspect.of(r) != atlas.Region{} })
		}
		// A file with names of its own may be in another order, so it adds nothing to another's.
		offering := lists.Filter(files, func(f *file) bool {
			return has(listed[f]) && (listed[f][0].Name == "" || regions[0].Name == "" || slices.Equal(namesOf(listed[f]), namesOf(regions)))
		})
		if has(regions) || offering == nil {
			continue
		}
		if aspect.name == "names" {
			offering = p.takeSCRegions(offering, listed)
		}
		different := lists.GroupBy(offering, func(f *file) string { return fmt.Sprint(lists.Map(listed[f], aspect.of)) })
		chosen := p.pick(aspect.name, "Which file gives the regions' "+aspect.name+", in the matrices' order?", lists.Map(different, func(same []*file) *file { return same[0] }))
		for _, f := range offering {
			p.reasons[f] = chosen.name + " was taken instead"
		}
		for i := range regions {
			aspect.set(&regions[i], listed[chosen][i])
		}
		parts, gave = append(parts, chosen), append(gave, aspect.name+" from "+chosen.name)
	}
	if len(parts) == 1 && regions[0].Name != "" && len(parts[0].arrays) == 0 {
		p.Regions = parts[0].path
		p.say("%d regions: %s.", p.regions, parts[0].name)
	} else if len(parts) > 0 {
		p.Listed = regions
		p.say("%d regions: %s.", p.regions, strings.Join(gave, ", "))
	}
}

func namesOf(regions []atlas.Region) []string {
	return lists.Map(regions, func(r atlas.Region) string { return r.Name })
}

// takeSCRegions gives SC its own list, if one is named for it and differs from FC's, and returns the rest.
func (p *planner) takeSCRegions(files []*file, listed map[*file][]atlas.Region) []*file {
	forSC := func(f *file) bool { return hintedRole(f.name) == scRole }
	at, others := slices.IndexFunc(files, forSC), lists.Filter(files, func(f *file) bool { return !forSC(f) })
	if at < 0 || others == nil || !slices.Contains(p.Columns, "sc") || slices.Equal(namesOf(listed[files[at]]), namesOf(listed[others[0]])) {
		return files
	}
	p.used[files[at]] = true
	p.set("data", "sc_regions", files[at].path)
	p.say("SC's regions, in another order: %s.", files[at].name)
	return others
}
