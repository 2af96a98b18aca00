package sfcica

import (
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/analysis/stats"
)

// FNC returns the Pearson correlations between time courses, volumes x
// networks, as edges.
func FNC(networks int, courses []float64) []float64 {
	return connectome.Functional(len(courses)/networks, networks, courses)
}

// Clean returns a copy of time courses, volumes x networks, detrended, despiked
// and low-passed at 0.15 Hz by a fifth-order Butterworth filter. It reports
// whether it filtered: that takes a TR, in seconds, above 0 and below 3.33, and
// 19 volumes or more.
func Clean(networks int, courses []float64, tr float64) (cleaned []float64, filtered bool) {
	cleaned = slices.Clone(courses)
	signal.Detrend(cleaned, networks)
	course := make([]float64, len(courses)/networks)
	for l := range networks {
		for t := range course {
			course[t] = cleaned[t*networks+l]
		}
		despike(course)
		for t, v := range course {
			cleaned[t*networks+l] = v
		}
	}
	filter, err := signal.Butterworth(5, 0, 0.15, tr)
	return cleaned, err == nil && filter.Apply(cleaned, networks) == nil
}

// despike squashes, as AFNI's 3dDespike does, what lies more than 2.5 robust SD
// from the median, so that nothing passes 4.
func despike(course []float64) {
	const from, limit, sdPerMAD = 2.5, 4.0, 1.4826
	median := stats.Percentile(course, 50)
	deviations := make([]float64, len(course))
	for t, v := range course {
		deviations[t] = math.Abs(v - median)
	}
	sd := sdPerMAD * stats.Percentile(deviations, 50)
	for t, deviation := range deviations {
		if sd > 0 && deviation > from*sd {
			squashed := from + (limit-from)*math.Tanh((deviation/sd-from)/(limit-from))
			course[t] = median + math.Copysign(squashed*sd, course[t]-median)
		}
	}
}

// Distance returns |u - v|^2 for two centred time courses of unit length that
// correlate at r: 0 if they are alike, 2 if unrelated, 4 if opposite.
func Distance(r float64) float64 { return 2 - 2*r }

// Distances returns, from the edges of an FNC, the sum of each network's
// Distance to all the others (the paper's Eq. 9).
func Distances(networks int, fnc []float64) []float64 {
	sums := make([]float64, networks)
	for i := range networks {
		for j := range networks {
			if i != j {
				sums[i] += Distance(fnc[connectome.EdgeIndex(networks, i, j)])
			}
		}
	}
	return sums
}
