package study

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/app/internal/workers"
)

// rewrite replaces the edges of some arrays, on all cores. If it is cancelled,
// Load must return without looking at them again.
func rewrite(ctx context.Context, sources []*source, change func(s *source, edges []float64) []float64) {
	// These steps are short, so they are waited for.
	_ = workers.Each(context.WithoutCancel(ctx), len(sources), runtime.GOMAXPROCS(0), func(i int) {
		if s := sources[i]; ctx.Err() == nil {
			s.Edges = connectome.NewEdges(change(s, s.Edges.Values()))
		}
	})
}

func (s *source) extreme() string {
	i, j := reading.EdgeEnds(s.Regions, s.Range.ExtremeAt)
	return fmt.Sprintf("%.4g (row %d, column %d)", s.Range.Extreme, i+1, j+1)
}

// unlikeZ reports whether values are too large for Fisher z: 6 is r = 0.99999.
func unlikeZ(s *source) bool {
	size := math.Abs(s.Range.Extreme)
	return size > 20 || size > 6 && s.Range.PastThree > 1 || s.Range.PastThree > max(1, s.Edges.Len()/50)
}

// settleFC decides, once for the cohort, whether the matrices hold r or Fisher z.
func (l *loader) settleFC(ctx context.Context) {
	declared := l.data.Text("fc_values")
	matrices := l.read(isFC)
	isNeither := func(s *source) bool { return unlikeZ(s) || declared == "auto" && s.Diagonal == reading.Variances }
	l.reportNeither(lists.Filter(matrices, isNeither), len(matrices))
	matrices = lists.Filter(matrices, func(s *source) bool { return !isNeither(s) })
	pastOne := lists.Filter(matrices, func(s *source) bool { return s.Range.PastOne() })
	infinite := lists.Filter(matrices, func(s *source) bool { return s.Diagonal == reading.Infinite || s.Diagonal == reading.ConnZ })
	asZ := SetFix("They are Fisher z", dataSection, "fc_values", "fisher_z")
	switch {
	case declared == "r" && len(pastOne) > 0:
		l.reportOn(pastOne, Error, fmt.Sprintf(`expected r, from -1 to 1, found %s; if these are Fisher z, set fc_values = "fisher_z" in [data]`, pastOne[0].extreme()), asZ)
	case declared == "fisher_z", declared == "auto" && len(pastOne)+len(infinite) > 0:
		if l.fisherZ = true; declared == "auto" {
			l.reportZ(matrices, pastOne, infinite)
		}
		rewrite(ctx, matrices, func(_ *source, edges []float64) []float64 {
			for e, z := range edges {
				edges[e] = math.Tanh(z)
			}
			return edges
		})
		return
	case declared == "auto":
		l.reportOn(lists.Filter(matrices, func(s *source) bool { return s.Diagonal == reading.Large }), Warning,
			"taken as r, since no value lies past 1, but a large diagonal is usual for Fisher z; set fc_values in [data] to say which",
			asZ, SetFix("They are r", dataSection, "fc_values", "r"))
	}
	// What is left past 1 is a program's rounding of 1.
	rewrite(ctx, lists.Filter(matrices, func(s *source) bool { return s.Range.Extreme != 0 && !s.Range.PastOne() }), func(_ *source, edges []float64) []float64 {
		for e, r := range edges {
			edges[e] = max(-1, min(1, r))
		}
		return edges
	})
}

func (l *loader) reportNeither(neither []*source, total int) {
	for _, alike := range lists.GroupBy(neither, unlikeZ) {
		var fixes []Fix
		if len(alike) < total {
			fixes = append(fixes, ExcludeFix(rowsOf(alike), "neither r nor Fisher z"))
		}
		if unlikeZ(alike[0]) {
			l.reportOn(alike, Error, fmt.Sprintf("expected correlations, found values such as %s that fit neither r nor Fisher z. They may be covariances, t values or streamline counts; give correlation matrices or the time series", alike[0].extreme()), fixes...)
			continue
		}
		l.reportOn(alike, Error, "expected r or Fisher z, found what looks like a covariance matrix: its diagonal varies from region to region. Give correlation matrices or the time series; if these are correlations, set fc_values in [data]",
			append(fixes, SetFix("They are r", dataSection, "fc_values", "r"), SetFix("They are Fisher z", dataSection, "fc_values", "fisher_z"))...)
	}
}

func (l *loader) reportZ(matrices, pastOne, infinite []*source) {
	var evidence string
	switch {
	case len(pastOne) > 0:
		evidence = pastOne[0].brief + " has the value " + pastOne[0].extreme()
	case infinite[0].Diagonal == reading.ConnZ:
		evidence = infinite[0].brief + " is CONN's variable Z"
	default:
		evidence = infinite[0].brief + " has an infinite diagonal"
	}
	l.report(Problem{Severity: Note, Message: fmt.Sprintf("FC was recognised as Fisher z, because %s, and converted to r in every scan; fc_values in [data] changes that", evidence)})
	likeR := lists.Filter(matrices, func(s *source) bool { return s.Diagonal == reading.Ones && !s.Range.PastOne() })
	if others := lists.Distinct(slices.Concat(pastOne, infinite)); len(likeR) > 0 && (2*len(others) < len(likeR) || others[0].Diagonal != reading.Ones) {
		odd := likeR
		if len(others) < len(likeR) {
			odd = others
		}
		l.reportOn(odd, Warning, fmt.Sprintf("the cohort seems to mix r and Fisher z: %d of its matrices have a diagonal of 1 and no value past 1, yet all were converted as z; give them all in one form", len(likeR)),
			ExcludeFix(rowsOf(odd), "r and Fisher z mixed"))
	}
	l.reportOn(lists.Filter(matrices, func(s *source) bool { return s.Range.BelowMinusOneAndAHalf > max(1, s.Edges.Len()/33) }), Warning,
		"as Fisher z, many values would be correlations below -0.9, which is rare in the brain; check that they are not t values or z-scores")
}

// settleSC turns counts into weights.
func (l *loader) settleSC(ctx context.Context) {
	matrices := l.read(isSC)
	counts := l.data.Text("sc_values") == "counts"
	type summary struct {
		low, high float64
		lowAt     int
		fractions bool
	}
	summaries := make(map[*source]*summary, len(matrices))
	for _, s := range matrices {
		summaries[s] = &summary{}
		if s.runs[0].bold != "" {
			s.whole = s.Edges
		}
	}
	rewrite(ctx, matrices, func(s *source, edges []float64) []float64 {
		found := summaries[s]
		for e, v := range edges {
			if v < found.low {
				found.low, found.lowAt = v, e
			} else if v > found.high {
				found.high = v
			}
			// The mean of two triangles of counts can end in a half.
			found.fractions = found.fractions || 2*v > math.Floor(2*v)
		}
		if counts && found.low == 0 {
			logWeights(edges)
		}
		return edges
	})
	where := func(holds func(*summary) bool) []*source {
		return lists.Filter(matrices, func(s *source) bool { return holds(summaries[s]) })
	}
	asIs := SetFix("Use SC as it is", dataSection, "sc_values", "as_is")
	empty := where(func(f *summary) bool { return f.low == 0 && f.high == 0 })
	empty = lists.Filter(empty, func(s *source) bool { return s.Range.Missing < s.Edges.Len() })
	l.reportOn(empty, Error, "expected connections, found only zeros; check that the tractography finished, and lay in the atlas's space", ExcludeFix(rowsOf(empty), "empty SC"))
	if negative := where(func(f *summary) bool { return f.low < 0 }); len(negative) > 0 {
		first := summaries[negative[0]]
		i, j := reading.EdgeEnds(negative[0].Regions, first.lowAt)
		found := fmt.Sprintf("negative values such as %.4g (row %d, column %d)", first.low, i+1, j+1)
		if counts {
			l.reportOn(negative, Error, `expected streamline counts, found `+found+`; if these are weights already, set sc_values = "as_is" in [data]`, asIs)
		} else {
			l.reportOn(negative, Warning, "SC has "+found+"; paths and densities take those as no connection")
		}
	} else if counts && len(l.read(isFunctional)) > 0 {
		const fewStreamlines = 25
		l.reportOn(where(func(f *summary) bool { return f.fractions && f.high < fewStreamlines }), Warning,
			`SC is taken as streamline counts, and weighted log10(1 + count), but its values are small fractions; if they are weights already, set sc_values = "as_is" in [data]`, asIs)
	}
}

var weightsOfSmallCounts = sync.OnceValue(func() []float64 {
	weights := make([]float64, 1<<13)
	for count := range weights {
		weights[count] = float64(count)
	}
	connectome.LogWeights(weights)
	return weights
})

// logWeights looks most counts up, since the logarithm takes longer than reading the file.
func logWeights(counts []float64) {
	known := weightsOfSmallCounts()
	for e, count := range counts {
		if count < float64(len(known)) && float64(int(count)) == count {
			counts[e] = known[int(count)]
		} else {
			connectome.LogWeights(counts[e : e+1])
		}
	}
}
