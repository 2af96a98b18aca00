package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
)

// fitted returns the arrays that are in the cohort's region order and satisfy holds.
func (l *loader) fitted(holds func(*source) bool) []*source {
	return l.read(func(s *source) bool { return !s.unfit && holds(s) })
}

// gap is what one array lacks.
type gap struct {
	*source
	regions []int // without these it is whole
	// single is the first missing edge that is not part of a wholly missing region, or -1.
	single int
}

func (g gap) isBlank() bool { return g.Range.Missing >= g.Edges.Len() }

// findGap covers the missing edges with regions, taking the worst first.
func findGap(s *source, n int) gap {
	g := gap{source: s, single: -1}
	if g.isBlank() {
		return g
	}
	absent := func(i, j int) bool { return i != j && math.IsNaN(s.Edges.At(connectome.EdgeIndex(n, i, j))) }
	counts := make([]int, n)
	for i := range n {
		for j := range n {
			if absent(i, j) {
				counts[i]++
			}
		}
	}
	for most := slices.Max(counts); most > 0; most = slices.Max(counts) {
		worst := slices.Index(counts, most)
		for j := range n {
			if counts[j] > 0 && absent(worst, j) {
				if counts[j]--; g.single < 0 && most < n-1-len(g.regions) {
					g.single = connectome.EdgeIndex(n, worst, j)
				}
			}
		}
		counts[worst], g.regions = 0, append(g.regions, worst)
	}
	slices.Sort(g.regions)
	return g
}

// settleMissing stops, drops regions or drops scans. It never fills a value in.
func (l *loader) settleMissing(ctx context.Context) {
	if len(l.regions) == 0 {
		l.refuseNetworkGaps(l.read(isSC))
		return
	}
	l.refuseNetworkGaps(l.read(func(s *source) bool { return s.unfit && s.runs[0].bold != "" }))
	var gaps, blanks []gap
	for _, s := range l.fitted(func(s *source) bool { return s.Range.Missing > 0 }) {
		if g := findGap(s, len(l.regions)); g.isBlank() {
			blanks = append(blanks, g)
		} else {
			gaps = append(gaps, g)
		}
		if ctx.Err() != nil {
			return
		}
	}
	sourcesOf := func(gaps []gap) []*source { return lists.Map(gaps, func(g gap) *source { return g.source }) }
	policy := l.data.Text("missing")
	if policy == "drop_scans" {
		l.dropRuns(slices.Concat(gaps, blanks))
		return
	}
	l.reportOn(sourcesOf(blanks), Error, `every value is missing (NaN), as for a subject who was not processed; exclude the scan, or set missing = "drop_scans" in [data]`,
		ExcludeFix(rowsOf(sourcesOf(blanks)), "every value is missing"))
	if gaps == nil {
		return
	}
	var lacking []int
	for _, g := range gaps {
		lacking = append(lacking, g.regions...)
	}
	slices.Sort(lacking)
	lacking = slices.Compact(lacking)
	rows, left := rowsOf(sourcesOf(gaps)), len(l.regions)-len(lacking)
	if policy == "drop_regions" && left >= 3 {
		l.report(Problem{Severity: Warning, Rows: rows, Message: fmt.Sprintf("%s dropped from every scan, leaving %d: %s. Values were missing in %s",
			lists.Count(len(lacking), "region"), left, lists.Name(lacking, mostNamed, l.regionName), l.describeGaps(gaps))})
		l.dropRegions(ctx, lacking)
		return
	}
	p := Problem{Rows: rows, Message: "values are missing (NaN, or a constant series) in " + l.describeGaps(gaps) + ". Nothing is filled in: set missing in [data] to "}
	if left >= 3 {
		p.Message += fmt.Sprintf(`"drop_regions" to lose %s, or to `, lists.Count(len(lacking), "region"))
		p.Fixes = append(p.Fixes, SetFix("Drop "+lists.Count(len(lacking), "region"), dataSection, "missing", "drop_regions"))
	}
	p.Message += fmt.Sprintf(`"drop_scans" to lose %s`, lists.Count(len(rows), "scan"))
	if len(rows) < len(l.runs) {
		p.Fixes = append(p.Fixes, SetFix("Drop "+lists.Count(len(rows), "scan"), dataSection, "missing", "drop_scans"))
	}
	l.report(p)
}

// refuseNetworkGaps checks SC between networks, from which no row can be dropped.
func (l *loader) refuseNetworkGaps(matrices []*source) {
	broken := lists.Filter(matrices, func(s *source) bool { return s.Range.Missing > 0 })
	l.reportOn(broken, Error, "SC has missing values (NaN); write 0 where there is no connection, or exclude the scan", ExcludeFix(rowsOf(broken), "missing values in SC"))
}

func (l *loader) describeGaps(gaps []gap) string {
	return lists.Name(gaps, mostNamed, func(g gap) string { return fmt.Sprintf("%s (%s: %s)", g.runs[0].name(), g.brief, l.describeGap(g)) })
}

func (l *loader) describeGap(g gap) string {
	const mostRegions = 8
	switch {
	case g.isBlank():
		return "every value"
	case g.single >= 0:
		i, j := reading.EdgeEnds(len(l.regions), g.single)
		return fmt.Sprintf("%s, such as between %s and %s", lists.Count(g.Range.Missing, "edge"), l.regionName(i), l.regionName(j))
	case slices.Contains(g.index, -1):
		return fmt.Sprintf("%d regions where the cohort has %d, without %s", g.Regions, len(l.regions), lists.Name(g.regions, mostRegions, l.regionName))
	}
	return lists.Name(g.regions, mostRegions, l.regionName)
}

func (l *loader) dropRuns(gaps []gap) {
	if len(gaps) == 0 {
		return
	}
	dropped := map[*run]bool{}
	for _, g := range gaps {
		g.unfit = true
		for _, r := range g.runs {
			if !dropped[r] {
				l.cohort.Excluded = append(l.cohort.Excluded, Exclusion{r.subject, r.condition, "missing values: " + l.describeGap(g)})
			}
			dropped[r] = true
		}
	}
	l.runs = lists.Filter(l.runs, func(r *run) bool { return !dropped[r] })
	p := Problem{Severity: Warning, Message: fmt.Sprintf("%s dropped, leaving %d. Values were missing in %s", lists.Count(len(dropped), "scan"), len(l.runs), l.describeGaps(gaps))}
	if len(l.runs) == 0 {
		p.Severity, p.Message = Error, p.Message+`. Set missing = "drop_regions" in [data] instead`
		p.Fixes = []Fix{SetFix("Drop the regions instead", dataSection, "missing", "drop_regions")}
	}
	l.report(p)
}

func (l *loader) dropRegions(ctx context.Context, dropped []int) {
	n := len(l.regions)
	l.droppedRegions = len(dropped)
	var kept []int
	for i := range n {
		if _, found := slices.BinarySearch(dropped, i); !found {
			kept = append(kept, i)
		}
	}
	rewrite(ctx, l.fitted(func(*source) bool { return true }), func(s *source, edges []float64) []float64 {
		if before := s.index; before == nil {
			s.index = kept
		} else {
			s.index = lists.Map(kept, func(i int) int { return before[i] })
		}
		return reorder(n, edges, kept)
	})
	l.regions = lists.Map(kept, func(i int) atlas.Region { return l.regions[i] })
	l.cohort.Atlas = l.cohort.Atlas.Keep(kept)
	l.cohort.Regions = l.cohort.Atlas.Regions
}
