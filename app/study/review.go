package study

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/workers"
)

// Checks are what a careful analyst looks at before any analysis. A figure that
// the data cannot give is NaN.
type Checks struct {
	Scans []ScanCheck // in the cohort's order
	// CommonEdges of all Edges are present in every SC.
	CommonEdges, Edges int
	// Agreement is the correlation of group FC and group SC over edges.
	Agreement float64
	// Problems are the outliers, as warnings.
	Problems []Problem
}

// ScanCheck is one scan's standing in its cohort.
type ScanCheck struct {
	// Similarity is the correlation of its FC with the mean of the other scans,
	// and SCSimilarity the same for its SC.
	Similarity, SCSimilarity float64
	Density                  float64 // the share of edges that its SC has
	Agreement                float64 // the correlation of its FC and SC
	Outlier                  bool
}

// Review compares each scan with the rest. It fails only when ctx is cancelled.
func Review(ctx context.Context, c *Cohort) (*Checks, error) {
	nan := math.NaN()
	checks := &Checks{Scans: make([]ScanCheck, len(c.Scans)), Edges: connectome.EdgeCount(len(c.Regions)), Agreement: nan}
	functional := lists.Map(c.Scans, func(s Scan) *connectome.Edges { return &s.FC })
	structural := lists.Map(c.Scans, func(s Scan) *connectome.Edges { return s.SC })
	fc, sc := sumUp(ctx, functional, checks.Edges), sumUp(ctx, lists.Distinct(structural), checks.Edges)
	if fc.count > 0 && sc.count > 0 {
		checks.Agreement = stat.Correlation(fc.sum, sc.sum, nil)
	}
	for _, present := range sc.present {
		if sc.count > 0 && present == sc.count {
			checks.CommonEdges++
		}
	}
	shares := runtime.GOMAXPROCS(0)
	err := workers.Each(ctx, shares, shares, func(share int) {
		own, weights, others := make([]float64, checks.Edges), make([]float64, checks.Edges), make([]float64, checks.Edges)
		for i := share; i < len(c.Scans) && ctx.Err() == nil; i += shares {
			check := ScanCheck{Similarity: fc.similarity(functional[i], own, others), SCSimilarity: sc.similarity(structural[i], weights, others), Density: nan, Agreement: nan}
			if sc.members[structural[i]] {
				check.Density = density(weights)
				if fc.members[functional[i]] {
					check.Agreement = correlation(own, weights)
				}
			}
			checks.Scans[i] = check
		}
	})
	if err != nil {
		return nil, err
	}
	checks.flag(c, "FC", func(s ScanCheck) float64 { return s.Similarity })
	checks.flag(c, "SC", func(s ScanCheck) float64 { return s.SCSimilarity })
	return checks, nil
}

// total is the sum of the connectomes that have no gaps.
type total struct {
	sum     []float64
	present []int
	count   int
	members map[*connectome.Edges]bool
}

func sumUp(ctx context.Context, all []*connectome.Edges, edges int) total {
	t := total{sum: make([]float64, edges), present: make([]int, edges), members: map[*connectome.Edges]bool{}}
	values := make([]float64, edges)
	for _, member := range all {
		if member == nil || edges == 0 || member.Len() != edges || ctx.Err() != nil {
			continue
		}
		if member.Read(values, 0); slices.ContainsFunc(values, math.IsNaN) {
			continue
		}
		t.count, t.members[member] = t.count+1, true
		for e, v := range values {
			if t.sum[e] += v; v > 0 {
				t.present[e]++
			}
		}
	}
	return t
}

// similarity also leaves the member's values in own.
func (t total) similarity(member *connectome.Edges, own, others []float64) float64 {
	if !t.members[member] {
		return math.NaN()
	}
	member.Read(own, 0)
	if t.count < 2 {
		return math.NaN()
	}
	for e, v := range own {
		others[e] = t.sum[e] - v
	}
	return correlation(own, others)
}

// correlation takes one pass, since every scan needs three. Measuring from the
// first values keeps it accurate when the values lie far from 0.
func correlation(x, y []float64) float64 {
	var sumX, sumY, xx, yy, xy float64
	n, originX, originY := float64(len(x)), x[0], y[0]
	for i, b := range y[:len(x)] {
		a, b := x[i]-originX, b-originY
		sumX, sumY, xx, yy, xy = sumX+a, sumY+b, xx+a*a, yy+b*b, xy+a*b
	}
	return (n*xy - sumX*sumY) / math.Sqrt((n*xx-sumX*sumX)*(n*yy-sumY*sumY))
}

func density(weights []float64) float64 {
	present := 0
	for _, w := range weights {
		if w > 0 {
			present++
		}
	}
	return float64(present) / float64(len(weights))
}

// flag marks scans whose similarity is far below the median of their condition:
// by 3.5 robust standard deviations (Iglewicz and Hoaglin 1993), and by 0.15.
func (k *Checks) flag(c *Cohort, what string, measure func(ScanCheck) float64) {
	const (
		fewest   = 5
		deviates = 3.5
		madToSD  = 1.4826
		smallest = 0.15
	)
	var scans []int
	for i, check := range k.Scans {
		if !math.IsNaN(measure(check)) {
			scans = append(scans, i)
		}
	}
	groups := lists.GroupBy(scans, func(i int) string { return c.Scans[i].Condition })
	if slices.ContainsFunc(groups, func(group []int) bool { return len(group) < fewest }) {
		groups = [][]int{scans}
	}
	var named []string
	var rows []int
	for _, group := range lists.Filter(groups, func(group []int) bool { return len(group) >= fewest }) {
		values := lists.Map(group, func(i int) float64 { return measure(k.Scans[i]) })
		median := stats.Percentile(values, 50)
		spread := madToSD * stats.Percentile(lists.Map(values, func(v float64) float64 { return math.Abs(v - median) }), 50)
		for at, i := range group {
			if median-values[at] > max(deviates*spread, smallest) {
				k.Scans[i].Outlier = true
				named, rows = append(named, fmt.Sprintf("%s (r = %.2f, against a median of %.2f)", c.Scans[i].Name(), values[at], median)), append(rows, c.Scans[i].Rows...)
			}
		}
	}
	if named != nil {
		k.Problems = append(k.Problems, Problem{Severity: Warning, Rows: rows, Fixes: []Fix{ExcludeFix(rows, what+" unlike the group's")},
			Message: fmt.Sprintf("%s whose %s is unlike the group's: %s; look for motion, failed registration or another region order before excluding any", lists.Count(len(named), "outlier"), what, listed(named))})
	}
}

// Lines sums the checks up in a few sentences, without the Problems.
func (k *Checks) Lines() []string {
	var lines []string
	spread := func(label, format string, scale float64, measure func(ScanCheck) float64) {
		values := lists.Filter(lists.Map(k.Scans, func(s ScanCheck) float64 { return scale * measure(s) }), func(v float64) bool { return !math.IsNaN(v) })
		if len(values) > 0 {
			lines = append(lines, fmt.Sprintf("%s: median "+format+", from "+format+" to "+format+".", label, stats.Percentile(values, 50), slices.Min(values), slices.Max(values)))
		}
	}
	spread("Similarity of each scan's FC to the group's (r)", "%.2f", 1, func(s ScanCheck) float64 { return s.Similarity })
	spread("Similarity of each scan's SC to the group's (r)", "%.2f", 1, func(s ScanCheck) float64 { return s.SCSimilarity })
	spread("SC density", "%.1f%%", 100, func(s ScanCheck) float64 { return s.Density })
	if slices.ContainsFunc(k.Scans, func(s ScanCheck) bool { return !math.IsNaN(s.Density) }) {
		lines = append(lines, fmt.Sprintf("SC edges present in everyone: %d of %d.", k.CommonEdges, k.Edges))
	}
	if !math.IsNaN(k.Agreement) {
		lines = append(lines, fmt.Sprintf("Agreement of group FC and group SC: r = %.2f.", k.Agreement))
	}
	return lines
}
