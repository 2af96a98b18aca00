package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
)

// checkDuplicates finds scans with the same numbers, whatever their files are called.
func (l *loader) checkDuplicates(context.Context) {
	type content struct {
		digest uint64
		isSC   bool
	}
	var functional, structural []string
	var rows, copies []int
	whole := l.read(func(s *source) bool { return s.Range.Missing < s.Edges.Len() })
	for _, same := range lists.GroupBy(whole, func(s *source) content { return content{s.Digest, isSC(s)} }) {
		names := strings.Join(lists.Map(same[:min(len(same), 4)], func(s *source) string { return s.name }), " = ")
		if isSC(same[0]) {
			if len(lists.GroupBy(same, func(s *source) string { return s.runs[0].subject })) > 1 {
				structural = append(structural, names)
			}
		} else if used := rowsOf(same); len(used) > 1 {
			if len(same) == 1 {
				names = fmt.Sprintf("%s, named in %d rows", names, len(used))
			}
			functional, rows, copies = append(functional, names), append(rows, used...), append(copies, used[1:]...)
		}
	}
	for _, same := range lists.GroupBy(lists.Filter(l.runs, func(r *run) bool { return r.bold != "" && r.functional == nil }), func(r *run) string { return r.bold }) {
		if used := runRows(same); len(used) > 1 {
			functional = append(functional, fmt.Sprintf("%s, named in %d rows", l.files[same[0].bold].name, len(used)))
			rows, copies = append(rows, used...), append(copies, used[1:]...)
		}
	}
	if functional != nil {
		fix := ExcludeFix(copies, "duplicate")
		fix.Label = "Exclude the copies"
		l.report(Problem{Severity: Warning, Rows: rows, Fixes: []Fix{fix},
			Message: "duplicate scans, with identical values: " + listed(functional) + ". A scan that counts twice makes results look surer than they are; correct the paths, or exclude the copies"})
	}
	if structural != nil {
		l.report(Problem{Severity: Warning, Message: "duplicate SC files, with identical values for different subjects: " + listed(structural) + "; check that this is meant"})
	}
}

// checkEmptyRegions finds rows of zeros, which is how some programs write a missing region.
func (l *loader) checkEmptyRegions(context.Context) {
	n := len(l.regions)
	emptyRegions := func(s *source) (empty []int) {
		for i := range n {
			j := 0
			for j < n && (j == i || s.Edges.At(connectome.EdgeIndex(n, i, j)) == 0) {
				j++
			}
			if j == n {
				empty = append(empty, i)
			}
		}
		return empty
	}
	holed := l.fitted(func(s *source) bool { return !isSeries(s) && emptyRegions(s) != nil })
	for _, alike := range lists.GroupBy(holed, isSC) {
		first := alike[0]
		regions := lists.Name(emptyRegions(first), 8, l.regionName)
		if len(alike) > 1 {
			regions += " in the first"
		}
		if isSC(first) {
			l.reportOn(alike, Note, "no streamline reaches "+regions)
		} else {
			l.reportOn(alike, Warning, "every correlation is exactly 0 for "+regions+". If that stands for missing data, write NaN there so that it can be dropped, or exclude the scan",
				ExcludeFix(rowsOf(alike), "a region of zeros"))
		}
	}
}

// groupMeans returns the mean FC and SC of up to most scans that are spread over
// the cohort; nil where there is none. Scans with gaps take no part.
func (c *Cohort) groupMeans(ctx context.Context, most int) (fc, sc []float64) {
	mean := func(edges []*connectome.Edges) []float64 {
		edges = lists.Filter(edges, func(e *connectome.Edges) bool { return e != nil && e.Len() > 0 })
		if len(edges) == 0 {
			return nil
		}
		sum, values, count := make([]float64, edges[0].Len()), make([]float64, edges[0].Len()), 0.0
		for i := 0; i < len(edges) && ctx.Err() == nil; i += (len(edges)-1)/most + 1 {
			if edges[i].Read(values, 0); slices.ContainsFunc(values, math.IsNaN) {
				continue
			}
			count++
			for e, v := range values {
				sum[e] += v
			}
		}
		for e := range sum {
			sum[e] /= count
		}
		return sum
	}
	return mean(lists.Map(c.Scans, func(s Scan) *connectome.Edges { return &s.FC })), mean(lists.Distinct(lists.Map(c.Scans, func(s Scan) *connectome.Edges { return s.SC })))
}

// checkOrder looks for signs that FC, SC and the regions table are in different orders.
func (l *loader) checkOrder(ctx context.Context) {
	const (
		enoughScans   = 40
		enoughRegions = 16
		// Group FC and SC correlate at 0.25 to 0.5 in the public cohorts, and near 0 in a wrong order.
		hardly = 0.1
	)
	regions := l.cohort.Regions
	n := len(regions)
	if n < enoughRegions {
		return
	}
	fc, sc := l.cohort.groupMeans(ctx, enoughScans)
	if fc == nil {
		return
	}
	twins := hemisphereTwins(regions)
	l.checkTwins(fc, twins)
	if sc == nil {
		return
	}
	agreement := stat.Correlation(fc, sc, nil)
	if agreement < hardly {
		l.report(Problem{Severity: Warning, Fixes: []Fix{scRegionsFix()}, Message: fmt.Sprintf(
			"group SC and FC hardly correlate (r = %.2f, where 0.2 to 0.5 is usual), so their regions may be in different orders; check that, and give SC's own table as sc_regions in [data]", agreement)})
		return
	}
	for _, swap := range hemisphereSwaps(n, twins) {
		if swapped := stat.Correlation(fc, reorder(n, sc, swap), nil); swapped > agreement+swapMargin {
			l.report(Problem{Severity: Warning, Fixes: []Fix{scRegionsFix()}, Message: fmt.Sprintf(
				"the hemispheres look swapped between SC and FC: they correlate at r = %.3f as given, but at %.3f with SC's left and right exchanged; check the region orders, and give SC's own table as sc_regions in [data]", agreement, swapped)})
			return
		}
	}
}

// swapMargin is small because the brain is nearly symmetric.
const swapMargin = 0.005

// hemisphereTwins gives each region the one of the same name on the other side,
// or itself. It returns nil unless most regions have a twin.
func hemisphereTwins(regions []atlas.Region) []int {
	twins, paired := make([]int, len(regions)), 0
	for i := range twins {
		twins[i] = i
	}
	for _, same := range lists.GroupBy(slices.Clone(twins), func(i int) string { return sideless(regions[i].Name) }) {
		if len(same) == 2 && regions[same[0]].Hemisphere+regions[same[1]].Hemisphere != "" && regions[same[0]].Hemisphere != regions[same[1]].Hemisphere {
			twins[same[0]], twins[same[1]] = same[1], same[0]
			paired += 2
		}
	}
	if 4*paired < 3*len(regions) {
		return nil
	}
	return twins
}

func sideless(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune("_-. ()", r) })
	return strings.Join(lists.Filter(words, func(word string) bool { return !slices.Contains([]string{"l", "r", "lh", "rh", "left", "right"}, word) }), " ")
}

// hemisphereSwaps lists the orders that exchange left and right: by name, or
// else those of an atlas that lists one side after the other, or the two in turn.
func hemisphereSwaps(n int, twins []int) [][]int {
	if twins != nil {
		return [][]int{twins}
	}
	if n%2 != 0 {
		return nil
	}
	halves, turns := make([]int, n), make([]int, n)
	for i := range n {
		halves[i], turns[i] = (i+n/2)%n, i^1
	}
	return [][]int{halves, turns}
}

// checkTwins uses that a region correlates strongly with its twin on the other side.
func (l *loader) checkTwins(fc []float64, twins []int) {
	if twins == nil || l.study.Simulated {
		return
	}
	n := len(twins)
	mean, sd := stat.MeanStdDev(fc, nil)
	standing := func(twins []int) float64 {
		var values []float64
		for i, twin := range twins {
			if i < twin {
				values = append(values, fc[connectome.EdgeIndex(n, i, twin)])
			}
		}
		return (stat.Mean(values, nil) - mean) / sd
	}
	// Twins stand about 2 SD above the mean edge. Only a better pairing proves the table wrong.
	for _, other := range hemisphereSwaps(n, nil) {
		if standing(twins) < 1 && standing(other) > standing(twins)+1 {
			l.report(Problem{Severity: Warning, File: l.study.Regions, Fixes: []Fix{regionsFix("Choose another…")},
				Message: "regions that this names as left and right twins correlate little more than any others, while another pairing does; the table is probably not in the matrices' order"})
			return
		}
	}
}
