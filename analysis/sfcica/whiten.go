package sfcica

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/analysis/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// negligible is the share of the largest eigenvalue at or below which a
// dimension is dropped.
const negligible = 1e-10

// Scan is a whitened series, ready for any number of models.
type Scan struct {
	series *Series // its first rank rows now hold Y
	rank   int
	// mixing turns an unmixing vector, as a row, into its time course, and
	// centredMixing into that time course less its mean: rank x volumes.
	mixing, centredMixing kernel.Matrix[float64]
	prior                 kernel.Matrix[float64] // b = Y r'/V, networks x rank
	start                 []point                // shared by all models
	scratch               scratch[float32]
}

// Whiten removes each volume's spatial mean and whitens the series in place, so
// the series must not be reset while the Scan is in use.
func Whiten(ctx context.Context, series *Series, template *Template) (*Scan, error) {
	networks := template.maps.Rows
	if series.voxels != template.maps.Cols {
		return nil, fmt.Errorf("the scan has %d voxels and the template %d", series.voxels, template.maps.Cols)
	}
	whitening, mixing, err := series.whitening(ctx)
	if err != nil {
		return nil, err
	}
	s := &Scan{series: series, rank: whitening.Rows, mixing: mixing, centredMixing: kernel.Convert[float64](mixing)}
	if s.rank < networks {
		return nil, fmt.Errorf("its %d volumes vary in only %d independent ways, fewer than the %d networks; use a longer or less filtered scan, or a template of fewer networks", series.volumes, s.rank, networks)
	}
	for i := range s.rank {
		centre(s.centredMixing.Row(i))
	}
	var wide scratch[float64]
	s.prior, err = series.meanOverVoxels(ctx, networks, s.rank, func(sum kernel.Matrix[float64], worker, b int) {
		y := s.white(b)
		both := wide.matrix(worker, series.volumes+s.rank, y.Cols)
		x, exact := both.RowRange(0, series.volumes), both.RowRange(series.volumes, both.Rows)
		for t := range x.Rows {
			series.centred(x.Row(t), t, b*series.width)
		}
		kernel.Mul(exact, whitening, x)
		for i, v := range exact.Data {
			y.Data[i] = float32(v)
		}
		kernel.AddDots(sum, series.columns(template.maps, b), y)
	})
	if err != nil {
		return nil, err
	}
	return s, s.begin(ctx)
}

// white returns block b of Y.
func (s *Scan) white(b int) kernel.Matrix[float32] { return s.series.block(b).RowRange(0, s.rank) }

// whitening returns Λ^-1/2 E' and Λ^1/2 E' for XX'/V = E Λ E'.
func (s *Series) whitening(ctx context.Context) (whitening, mixing kernel.Matrix[float64], err error) {
	covariance, err := s.covariance(ctx)
	if err != nil {
		return whitening, mixing, err
	}
	if total := floats.Norm(covariance.Data, 1); math.IsNaN(total) || math.IsInf(total, 0) {
		return whitening, mixing, errors.New("some of its voxels are NaN or infinite")
	}
	values, vectors, err := kernel.Eigen(ctx, covariance)
	if err != nil {
		return whitening, mixing, err
	}
	rank := 0
	for rank < len(values) && values[rank] > negligible*values[0] {
		rank++
	}
	whitening, mixing = kernel.New[float64](rank, s.volumes), kernel.New[float64](rank, s.volumes)
	for i, value := range values[:rank] {
		floats.ScaleTo(whitening.Row(i), 1/math.Sqrt(value), vectors.Row(i))
		floats.ScaleTo(mixing.Row(i), math.Sqrt(value), vectors.Row(i))
	}
	return whitening, mixing, nil
}

// covariance returns XX'/V. It needs double precision: in raw BOLD the mean
// image outweighs the weakest signal ten million times.
func (s *Series) covariance(ctx context.Context) (kernel.Matrix[float64], error) {
	sum, err := kernel.GramOf(ctx, s.volumes, s.voxels, s.centred, nil)
	floats.Scale(1/float64(s.voxels), sum.Data)
	return sum, err
}

func centre(values []float64) { floats.AddConst(-floats.Sum(values)/float64(len(values)), values) }

// normalise gives a vector a length of 1, unless it is 0, and returns its old length.
func normalise(vector []float64) float64 {
	length := math.Sqrt(floats.Dot(vector, vector))
	if length > 0 {
		floats.Scale(1/length, vector)
	}
	return length
}
