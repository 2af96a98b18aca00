package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/braid/braid/analysis/internal/kernel"
)

// residuals is a tile of measures x subjects, each row of unit length, or zero
// for a measure that is not tested.
type residuals struct {
	kernel.Matrix[float32]
	// leastDenominator is the share of each row that shuffled covariates can be
	// counted on to leave unexplained.
	leastDenominator []float32
}

// spiky is the kurtosis above which a few subjects hold a measure's variance.
// A shuffle may well put a rare covariate on just those, so nothing is assumed.
const spiky = 6

// moving returns the nuisance that a permutation changes: all but the constant.
func (d *Design) moving() [][]float64 {
	if d.Within {
		return d.nuisance
	}
	return d.nuisance[1:]
}

// leastUnexplained is the share of a normal measure's variance that random
// covariates leave but once in 10^20 times. The cap is for measures that are
// less normal.
func (d *Design) leastUnexplained() float32 {
	if len(d.moving()) == 0 {
		return 1
	}
	return float32(min(0.65, mathext.InvRegIncBeta(float64(d.DF+1)/2, float64(len(d.moving()))/2, 1e-20)))
}

// residualsOf takes subjects x measures, and each measure's t.
func (d *Design) residualsOf(y kernel.Matrix[float64], t []float64) residuals {
	r := residuals{kernel.New[float32](y.Cols, y.Rows), make([]float32, y.Cols)}
	byMeasure, least := y.Transposed(), d.leastUnexplained()
	for measure := range y.Cols {
		if math.IsNaN(t[measure]) {
			continue
		}
		var squares, fourths float64
		for _, v := range byMeasure.Row(measure) {
			squares, fourths = squares+v*v, fourths+v*v*v*v
		}
		row, scale := r.Row(measure), 1/math.Sqrt(squares)
		for subject, v := range byMeasure.Row(measure) {
			row[subject] = float32(v * scale)
		}
		if least == 1 || float64(y.Rows)*fourths <= spiky*squares*squares {
			r.leastDenominator[measure] = least
		}
	}
	return r
}
