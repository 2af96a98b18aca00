package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
)

// align puts every array in the order of the cohort's regions.
func (l *loader) align(ctx context.Context) {
	functional := l.read(isFunctional)
	if len(functional) == 0 {
		l.regions = nil
		return
	}
	l.adoptRegions(functional)
	sources := l.read(func(*source) bool { return true })
	if l.data.IsSet("sc_regions") {
		l.alignSC(lists.Filter(sources, isSC))
		sources = functional
	}
	var odd []*source
	inColumn := map[string]int{}
	for _, s := range sources {
		inColumn[s.column]++
	}
	for _, alike := range lists.GroupBy(sources, func(s *source) string { return fmt.Sprint(s.column, s.Regions, headerOf(s)) }) {
		if !l.place(alike, len(alike) == inColumn[alike[0].column]) {
			odd = append(odd, alike...)
		}
	}
	l.reportCounts(odd, len(functional))
	l.checkConfounds(functional)
	n := len(l.regions)
	rewrite(ctx, l.read(func(s *source) bool { return s.index != nil && !s.unfit }), func(s *source, edges []float64) []float64 {
		if slices.Contains(s.index, -1) {
			s.Range.Missing += n - 1
		}
		return reorder(s.Regions, edges, s.index)
	})
}

// reorder returns the edges between regions index[0], index[1]... of n; NaN where one is -1.
func reorder(n int, edges []float64, index []int) []float64 {
	ordered := make([]float64, 0, connectome.EdgeCount(len(index)))
	for i, a := range index {
		for _, b := range index[i+1:] {
			if a < 0 || b < 0 {
				ordered = append(ordered, math.NaN())
			} else {
				ordered = append(ordered, edges[connectome.EdgeIndex(n, a, b)])
			}
		}
	}
	return ordered
}

// place finds the cohort's regions in arrays that have the same header.
func (l *loader) place(alike []*source, unanimous bool) bool {
	first, n := alike[0], len(l.regions)
	index, found, inPlace := l.findByName(first)
	// Where all files agree, an odd name in its place is another spelling, not another region.
	respelled := found == inPlace && first.Labels == nil && unanimous
	// V1 to V89 may only count columns, so it cannot say which of 90 regions is absent.
	onlyCounted := first.Regions != n && !hasNames(first) && first.Labels == nil
	switch {
	case first.Regions == n && inPlace == n:
		return true
	case first.Regions == n && (2*found <= n || respelled):
		if hasNames(first) && l.regions[0].Name != "" && (labelsOf(first) == nil || l.regions[0].Label != 0) {
			odd := slices.Index(index, -1)
			l.reportOn(alike, Warning, fmt.Sprintf("%d of the %d region names differ from the cohort's (%q where %s is expected), so regions were taken by position; check that the order is the same",
				n-found, n, first.Names[odd], l.regionName(odd)))
		}
		return true
	case 2*found <= n || onlyCounted:
		if index = l.findByLabelRow(first); index == nil {
			return false
		}
		l.reportOn(alike, Note, fmt.Sprintf("the %d rows are numbered by atlas label; the %d that are regions were taken, and the empty ones left", first.Regions, n))
	case found < first.Regions:
		var extra []string
		for i, name := range first.Names {
			if !slices.Contains(index, i) {
				extra = append(extra, name)
			}
		}
		l.reportOn(alike, Warning, fmt.Sprintf("%d regions, where the cohort has %d; they were matched by name, and those that the cohort lacks were left out: %s", first.Regions, n, listed(extra)))
	case found == n:
		l.reportOn(alike, Note, "the regions are in another order, and were matched by name")
	}
	for _, s := range alike {
		s.index = index
	}
	return true
}

func (l *loader) reportCounts(odd []*source, functional int) {
	n := len(l.regions)
	for _, s := range odd {
		s.unfit = true
	}
	oddFunctional := lists.Filter(odd, isFunctional)
	if len(oddFunctional) == functional && l.study.Regions != "" {
		usual := lists.Commonest(oddFunctional, regionCount)
		l.report(Problem{File: l.study.Regions, Fixes: []Fix{regionsFix("Choose another…"), noRegionsFix()},
			Message: fmt.Sprintf("this lists %d regions, but %s has %d; give the table of the atlas that the scans were made with", n, usual.name, usual.Regions)})
		odd, n = l.read(func(s *source) bool { return s.Regions != usual.Regions }), usual.Regions
	}
	for _, alike := range lists.GroupBy(odd, func(s *source) string { return fmt.Sprint(isSC(s), s.Regions) }) {
		first := alike[0]
		if isSC(first) && first.runs[0].bold != "" {
			l.reportOn(alike, Note, fmt.Sprintf("SC has %d rows and the parcellation %d regions, so it serves only sfCICA, as lying between networks", first.Regions, n))
			continue
		}
		message := fmt.Sprintf("expected %d regions, as in the rest of the cohort, found %d; make the file again with the cohort's atlas, or exclude the scan. Regions are never trimmed by position", n, first.Regions)
		fixes := []Fix{ExcludeFix(rowsOf(alike), "another number of regions")}
		if isSC(first) && len(alike) == len(l.read(isSC)) {
			message = fmt.Sprintf("SC has %d regions and FC has %d; use one atlas for both, or give each its regions table (regions, and sc_regions in [data]) so that they are matched by name", first.Regions, n)
			fixes = []Fix{scRegionsFix(), withoutSCFix()}
		}
		l.reportOn(alike, Error, message, fixes...)
	}
}

func scRegionsFix() Fix { return PathFix("Choose SC's regions table…", dataSection, "sc_regions") }

func withoutSCFix() Fix {
	return Fix{Label: "Do without SC", apply: func(s *Study, _ string) error {
		s.Scans.RemoveColumn(SCColumn)
		return nil
	}}
}

// alignSC orders SC by its own regions table.
func (l *loader) alignSC(matrices []*source) {
	name := l.data.Text("sc_regions")
	fixes := []Fix{scRegionsFix(), SetFix("Do without it", dataSection, "sc_regions", "")}
	own := l.readRegionList(name, fixes...)
	index, err := atlas.Pair(l.regions, own)
	if own != nil && err != nil {
		l.report(Problem{File: name, Fixes: fixes, Message: "SC's regions cannot be matched to FC's: " + err.Error()})
	}
	for _, s := range matrices {
		s.index, s.unfit = index, own == nil || err != nil || s.Regions != len(own)
	}
	if own == nil || err != nil {
		return
	}
	for _, alike := range lists.GroupBy(lists.Filter(matrices, func(s *source) bool { return s.unfit }), regionCount) {
		l.reportOn(alike, Error, fmt.Sprintf("expected the %d regions of %s, found %d; give the table of the atlas that SC was made with", len(own), name, alike[0].Regions), fixes...)
	}
	if len(own) > len(index) {
		l.report(Problem{Severity: Warning, File: name, Message: fmt.Sprintf("SC has %d regions and FC has %d; those that FC lacks were left out of SC", len(own), len(index))})
	} else if !slices.IsSorted(index) {
		l.report(Problem{Severity: Note, File: name, Message: "SC's regions are in another order, and were matched to FC's"})
	}
}
