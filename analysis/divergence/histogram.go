// Package divergence measures, edge by edge, how far a cohort's connectivity in
// each condition lies from its baseline: the Jensen-Shannon divergence (JSD) of
// Amico, Arenas and Goñi (2019), its null models and its relation to structure.
//
// Edges are numbered as in package connectome.
package divergence

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/parallel"
)

// edgeBlock is the number of edges whose histograms fit the first-level cache.
const edgeBlock = 1024

// Cohort is what the divergence is measured on.
type Cohort struct {
	FC []connectome.Edges // Pearson r of each scan
	// Condition numbers each scan's condition, with no gaps; 0 is the baseline.
	Condition []int
	// Subject numbers each scan's subject. It may be nil when none repeats.
	Subject []int
	// BinWidth cuts [-1, 1] into bins [a, b), the last one closed, and narrower
	// if the width does not divide 2.
	BinWidth float64
}

// Result holds the histograms and their divergences.
type Result struct {
	// Counts is the number of scans in each bin: conditions x edges x bins.
	Counts []uint16
	// JSD has a row of edges, in bits, for each condition but the baseline.
	// Values are rounded to 2^-40, so that those that tie are equal.
	JSD [][]float64
}

// Measure returns each edge's divergence from the baseline.
func (c Cohort) Measure(ctx context.Context) (*Result, error) {
	members, err := c.members()
	if err != nil {
		return nil, err
	}
	bins, edges := newBinning(c.BinWidth), c.FC[0].Len()
	r := &Result{Counts: make([]uint16, len(members)*edges*bins.count)}
	of := func(condition int) []uint16 { return r.Counts[condition*edges*bins.count:][:edges*bins.count] }
	for condition, scans := range members {
		err := parallel.Blocks(ctx, edges, edgeBlock, func(from, to int) error {
			values := make([]float64, to-from)
			for _, scan := range scans {
				c.FC[scan].Read(values, from)
				bins.add(of(condition)[from*bins.count:], values)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	r.JSD = make([][]float64, len(members)-1)
	return r, parallel.For(ctx, len(r.JSD), func(i int) error {
		r.JSD[i] = make([]float64, edges)
		newTerms(len(members[0]), len(members[i+1])).sum(r.JSD[i], of(0), of(i+1))
		return nil
	})
}

// members lists the scans of each condition, once the cohort is seen to be fit.
func (c Cohort) members() ([][]int, error) {
	if len(c.FC) == 0 || len(c.Condition) != len(c.FC) || c.Subject != nil && len(c.Subject) != len(c.FC) {
		return nil, errors.New("expected scans with a condition and a subject each")
	}
	if !(c.BinWidth >= 0.001 && c.BinWidth <= 1) {
		return nil, fmt.Errorf("expected a bin width from 0.001 to 1, found %g", c.BinWidth)
	}
	members := make([][]int, max(2, slices.Max(c.Condition)+1))
	for scan, condition := range c.Condition {
		if edges := c.FC[scan].Len(); edges == 0 || edges != c.FC[0].Len() {
			return nil, fmt.Errorf("scan %d has %d edges, and the first has %d", scan+1, edges, c.FC[0].Len())
		}
		members[condition] = append(members[condition], scan)
	}
	for condition, scans := range members {
		if len(scans) == 0 || len(scans) > math.MaxUint16 {
			return nil, fmt.Errorf("expected 1 to %d scans in condition %d, found %d", math.MaxUint16, condition, len(scans))
		}
	}
	return members, nil
}

// BinEdges returns the bounds of the bins of a width, from -1 to 1.
func BinEdges(width float64) []float64 {
	var bounds []float64
	for i := range newBinning(width).count {
		bounds = append(bounds, math.Round((float64(i)*width-1)*1e12)/1e12)
	}
	return append(bounds, 1)
}

type binning struct {
	count int
	scale float64
}

func newBinning(width float64) binning {
	return binning{count: int(math.Ceil(2/width - 1e-9)), scale: 1 / width}
}

// of nudges r so that a value on a bound, such as -0.8, is not put in the bin
// below by the rounding of r + 1.
func (b binning) of(r float64) int {
	return min(max(int((r+(1+1e-14))*b.scale), 0), b.count-1)
}

// add counts one scan's edges into edges x bins.
func (b binning) add(counts []uint16, values []float64) {
	for e, r := range values {
		counts[e*b.count+b.of(r)]++
	}
}

// terms gives one bin's part of the divergence between two groups of scans.
type terms struct {
	baseline, other int // the sizes of the groups
	table           []float64
}

// mostTerms bounds a table of terms, beyond which a logarithm is the quicker.
const mostTerms = 1 << 20

func newTerms(baseline, other int) terms {
	t := terms{baseline: baseline, other: other}
	if (baseline+1)*(other+1) > mostTerms/8 {
		return t
	}
	for a := range baseline + 1 {
		for b := range other + 1 {
			t.table = append(t.table, term(a, baseline, b, other))
		}
	}
	return t
}

// term is the part of a bin that holds a of one group and b of the other.
func term(a, ofA, b, ofB int) float64 {
	p, q := float64(a)/float64(ofA), float64(b)/float64(ofB)
	if a == 0 || b == 0 {
		return (p + q) / 2
	}
	m := (p + q) / 2
	return (p*math.Log(p/m) + q*math.Log(q/m)) / (2 * math.Ln2)
}

// sum fills jsd from two sets of histograms, edges x bins.
func (t terms) sum(jsd []float64, baseline, other []uint16) {
	bins := len(baseline) / len(jsd)
	for e := range jsd {
		total := 0.0
		for at := e * bins; at < (e+1)*bins; at++ {
			if a, b := int(baseline[at]), int(other[at]); t.table != nil {
				total += t.table[a*(t.other+1)+b]
			} else {
				total += term(a, t.baseline, b, t.other)
			}
		}
		jsd[e] = math.Round(total*(1<<40)) / (1 << 40)
	}
}
