package connectome

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestFunctionalIsPearsonEvenFarFromZero(t *testing.T) {
	const timePoints, regions, constant = 57, 9, 4
	rng := rand.New(rand.NewPCG(1, 1))
	series, columns := make([]float64, timePoints*regions), make([][]float64, regions)
	for i := range series {
		if series[i] = 1e6 + 0.1; i%regions != constant {
			series[i] += rng.NormFloat64()
		}
		columns[i%regions] = append(columns[i%regions], series[i])
	}
	edges := Functional(timePoints, regions, series)
	for i := range regions {
		for j := range i {
			got, want := edges[EdgeIndex(regions, i, j)], stat.Correlation(columns[i], columns[j], nil)
			if i == constant || j == constant {
				if !math.IsNaN(got) {
					t.Errorf("a constant region has r = %v", got)
				}
			} else if !(math.Abs(got-want) < 1e-12) {
				t.Errorf("(%d, %d): got %v, want %v", i, j, got, want)
			}
		}
	}
}

func TestStructuralCorrelationMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	// Sparse networks have rows that are constant once a column is left out.
	for trial := range 200 {
		n, density := 3+rng.IntN(12), rng.Float64()
		weights := make([]float64, EdgeCount(n))
		for e := range weights {
			if rng.Float64() < density {
				weights[e] = float64(1 + rng.IntN(1+trial%3*500))
			}
		}
		LogWeights(weights)
		got, square := StructuralCorrelation(n, weights), Square(n, weights)
		for i := range n {
			for j := range i {
				var x, y []float64
				for k := range n {
					if k != i && k != j {
						x, y = append(x, square[i*n+k]), append(y, square[j*n+k])
					}
				}
				want := 0.0
				if stat.Variance(x, nil) > 1e-20 && stat.Variance(y, nil) > 1e-20 {
					want = stat.Correlation(x, y, nil)
				}
				if r := got[EdgeIndex(n, i, j)]; !(math.Abs(r-want) < 1e-7) {
					t.Fatalf("rows %v and %v: got %v, want %v", x, y, r, want)
				}
			}
		}
	}
}
