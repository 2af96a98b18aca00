// Package connica finds connectivity traits: patterns of edges that vary
// together across scans, by the hybrid connICA of Amico and Goñi (2018).
//
// A scan's profile is its FC edges followed by the structural correlations of
// the SC edges that the cohort shares. Each run draws some scans, reduces their
// profiles by PCA, with edges as samples, and unmixes them by FastICA. The
// components that recur across runs are the traits.
//
// A component is a weighted sum of the profiles drawn, and is kept as those few
// weights. PCA and the matching of components then need only the covariances
// of the profiles, which all runs share.
package connica

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/connectome"
)

// Cohort is the scans to analyse. Each slice has an element a scan.
type Cohort struct {
	Regions int
	FC      []connectome.Edges
	// SC holds weights, and is nil for FC alone. Scans with the same
	// connectome should share one pointer.
	SC []*connectome.Edges
	// Subject and Condition are numbered from 0, with no gaps.
	Subject, Condition []int
}

// SharedEdges returns, in rising order, the edges whose SC is above zero in at
// least the given share of subjects. A subject with several connectomes counts
// by the share of them that have the edge.
func (c Cohort) SharedEdges(consensus float64) []int {
	if len(c.SC) == 0 {
		return nil
	}
	owned := make([][]*connectome.Edges, slices.Max(c.Subject)+1)
	for scan, sc := range c.SC {
		if own := &owned[c.Subject[scan]]; !slices.Contains(*own, sc) {
			*own = append(*own, sc)
		}
	}
	votes, weights := make([]float64, c.SC[0].Len()), make([]float64, c.SC[0].Len())
	for _, own := range owned {
		vote := 1 / float64(len(own))
		for _, sc := range own {
			sc.Read(weights, 0)
			for e, w := range weights {
				if w > 0 {
					votes[e] += vote
				}
			}
		}
	}
	const rounding = 1e-9
	var shared []int
	for e, v := range votes {
		if v > 0 && v >= consensus*float64(len(owned))-rounding {
			shared = append(shared, e)
		}
	}
	return shared
}

// PerCondition returns the most scans of every condition that can be drawn with
// no subject twice, and the usual number to draw, which is 80% of that.
func (c Cohort) PerCondition() (most, usual int) {
	if len(c.Condition) == 0 {
		return 0, 0
	}
	for d := c.newDraw(nil); d.addRound(); {
		most++
	}
	return most, int(math.Round(0.8 * float64(most)))
}

// drawScans returns, in rising order, perCondition scans of every condition, of
// different subjects. PerCondition must allow that many.
func (c Cohort) drawScans(perCondition int, rng *rand.Rand) []int {
	d := c.newDraw(rng)
	for range perCondition {
		d.addRound()
	}
	scans := slices.DeleteFunc(d.scanOf, func(scan int) bool { return scan < 0 })
	slices.Sort(scans)
	return scans
}

// A draw is a matching of subjects to conditions. Taking free subjects blindly
// could leave a rare condition with none, so it can also make others give way.
type draw struct {
	Cohort
	candidates [][]int // each condition's scans, in the order that they are tried
	tried      []int   // how many of those are of subjects already drawn
	scanOf     []int   // each subject's drawn scan, or -1
}

func (c Cohort) newDraw(rng *rand.Rand) *draw {
	conditions := slices.Max(c.Condition) + 1
	d := &draw{
		Cohort: c, candidates: make([][]int, conditions), tried: make([]int, conditions),
		scanOf: slices.Repeat([]int{-1}, slices.Max(c.Subject)+1),
	}
	for scan, condition := range c.Condition {
		d.candidates[condition] = append(d.candidates[condition], scan)
	}
	for _, scans := range d.candidates {
		if rng != nil {
			rng.Shuffle(len(scans), func(i, j int) { scans[i], scans[j] = scans[j], scans[i] })
		}
	}
	return d
}

func (d *draw) addRound() bool {
	asked := make([]bool, len(d.candidates))
	for condition := range d.candidates {
		clear(asked)
		if !d.add(condition, asked) {
			return false
		}
	}
	return true
}

func (d *draw) add(condition int, asked []bool) bool {
	asked[condition] = true
	scans := d.candidates[condition]
	for ; d.tried[condition] < len(scans); d.tried[condition]++ {
		if scan := scans[d.tried[condition]]; d.scanOf[d.Subject[scan]] < 0 {
			d.scanOf[d.Subject[scan]] = scan
			return true
		}
	}
	for _, scan := range scans {
		if holder := d.Condition[d.scanOf[d.Subject[scan]]]; !asked[holder] && d.add(holder, asked) {
			d.scanOf[d.Subject[scan]] = scan
			return true
		}
	}
	return false
}
