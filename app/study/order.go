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
	l.checkSides(fc, sc, twins)
}

// checkSides asks whether SC is stronger on the side where FC is. The brain is
// nearly symmetric, so the signal is faint: it is clearest in the strongest
// tracts, and once each region's overall FC is taken out.
func (l *loader) checkSides(fc, sc []float64, twins []int) {
	const standardErrors = 2
	n := len(l.cohort.Regions)
	means := lists.Map(slices.Collect(slices.Chunk(connectome.Square(n, fc), n)), func(row []float64) float64 { return stat.Mean(row, nil) })
	centred := make([]float64, 0, len(fc))
	for i := range n {
		for j := i + 1; j < n; j++ {
			centred = append(centred, fc[len(centred)]-means[i]-means[j])
		}
	}
	strong := lists.Map(sc, func(w float64) float64 { return w * math.Abs(w) })
	for _, swap := range hemisphereSwaps(n, twins) {
		var sum, squares float64
		structural := asymmetry(n, strong, swap)
		for e, functional := range asymmetry(n, centred, swap) {
			product := functional * structural[e]
			sum, squares = sum+product, squares+product*product
		}
		// Each edge comes twice, as itself and as its mirror image.
		if sum < -standardErrors*math.Sqrt(2*squares) && !l.study.Simulated {
			l.report(Problem{Severity: Warning, Fixes: []Fix{scRegionsFix()},
				Message: "the hemispheres look swapped between SC and FC: they agree better with SC's left and right exchanged. This is a hint, not proof; check the region orders, and if they differ give SC's own table as sc_regions in [data]"})
			return
		}
	}
}

// asymmetry returns each edge less its mirror image.
func asymmetry(n int, edges []float64, swap []int) []float64 {
	difference := reorder(n, edges, swap)
	for e, v := range edges {
		difference[e] = v - difference[e]
	}
	return difference
}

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
