package connica

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

// Pattern is a value for each FC edge and each shared SC edge.
type Pattern struct {
	FC, SC []float64
	Shared []int // the edges of SC; none for FC alone
}

// Trait is a pattern that many runs found. Over FC and SC together it has a
// mean of 0, an SD of 1 and a positive skew.
type Trait struct {
	Pattern
	Frequency float64 // the share of runs that found it
	// Weights is the covariance of each scan's profile with the trait.
	Weights []float64
	// TopShare is the share of the weights' sum of squares about their mean
	// that belongs to TopSubject, who has the largest.
	TopSubject int
	TopShare   float64

	members []member
}

// Result is the robust traits, the most frequent first, and the runs behind them.
type Result struct {
	Settings Settings
	Traits   []Trait
	Runs     []Run
}

// Traits finds the robust traits. progress may be nil.
func (p *Profiles) Traits(ctx context.Context, s Settings, progress func(done, total int)) (*Result, error) {
	runs, err := p.runAll(ctx, s, progress, nil)
	if err != nil {
		return nil, err
	}
	r, err := p.correlations(ctx, runs, s)
	if err != nil {
		return nil, err
	}
	gathered, err := gather(ctx, r, s)
	if err != nil {
		return nil, err
	}
	patterns, err := p.average(ctx, runs, gathered)
	if err != nil {
		return nil, err
	}
	weights, err := p.weigh(ctx, patterns)
	if err != nil {
		return nil, err
	}
	result := &Result{Settings: s, Runs: runs, Traits: make([]Trait, len(gathered))}
	for i, members := range gathered {
		t := Trait{Frequency: float64(len(members)) / float64(s.Runs), Weights: weights.Row(i), members: members}
		var scale float64
		t.Pattern, scale = p.standardised(patterns.Row(i))
		floats.Scale(scale, t.Weights)
		t.TopSubject, t.TopShare = topSubject(t.Weights, p.cohort.Subject)
		result.Traits[i] = t
	}
	return result, nil
}

// average returns the sign-aligned mean of each group of components.
func (p *Profiles) average(ctx context.Context, runs []Run, groups [][]member) (single, error) {
	coefficients := kernel.New[float64](len(groups), len(p.mean))
	for i, members := range groups {
		for _, m := range members {
			share := math.Copysign(1/float64(len(members)), m.r)
			for j, scan := range runs[m.run].Scans {
				coefficients.Row(i)[scan] += share * runs[m.run].coefficients.Row(m.component)[j]
			}
		}
	}
	patterns := kernel.New[float32](len(groups), p.edges())
	return patterns, p.combine(ctx, patterns, coefficients, upTo(len(p.mean)), parallel.Workers(p.segments()))
}

// weigh returns the covariance of each pattern with each scan's profile.
func (p *Profiles) weigh(ctx context.Context, patterns single) (double, error) {
	weights, scans := kernel.New[float64](patterns.Rows, len(p.mean)), upTo(len(p.mean))
	err := parallel.Blocks(ctx, len(scans), 40, func(first, last int) error {
		return p.eachPanel(ctx, scans[first:last], 1, func(from int, panel single) {
			kernel.AddDots(weights.ColRange(first, last), patterns.ColRange(from, from+panel.Cols), panel)
		})
	})
	floats.Scale(1/float64(p.edges()), weights.Data)
	return weights, err
}

// standardised returns a pattern with unit SD and positive skew, and the factor
// that gave it those.
func (p *Profiles) standardised(row []float32) (Pattern, float64) {
	values := widened(row)
	var squares, cubes float64
	for _, v := range values {
		squares, cubes = squares+v*v, cubes+v*v*v
	}
	scale := math.Copysign(math.Sqrt(float64(len(values))/squares), cubes)
	floats.Scale(scale, values)
	return p.split(values), scale
}

func (p *Profiles) split(values []float64) Pattern {
	return Pattern{FC: values[:p.fc.edges:p.fc.edges], SC: values[p.fc.edges:], Shared: p.shared}
}

func widened(row []float32) []float64 {
	return kernel.Convert[float64](kernel.Wrap(1, len(row), row)).Data
}

func topSubject(weights []float64, subjects []int) (subject int, share float64) {
	mean, squares := stat.Mean(weights, nil), make([]float64, slices.Max(subjects)+1)
	for scan, w := range weights {
		squares[subjects[scan]] += (w - mean) * (w - mean)
	}
	subject = floats.MaxIdx(squares)
	return subject, squares[subject] / floats.Sum(squares)
}
