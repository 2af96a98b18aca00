package bold

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/io/tracts"
)

// eachStreamline calls use with the first streamlines of a tractogram, at most
// so many, and returns the doubts about its header.
func eachStreamline(ctx context.Context, path string, most int, use func(points [][3]float32)) ([]string, error) {
	r, err := tracts.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	for range most {
		points, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		use(points)
	}
	return r.Warnings, nil
}

func widen(p [3]float32) [3]float64 { return [3]float64{float64(p[0]), float64(p[1]), float64(p[2])} }

// CountStreamlines returns, as edges, how many of a tractogram's streamlines
// have their two ends in each pair of networks.
func (p *Prior) CountStreamlines(ctx context.Context, path string) ([]float64, error) {
	n := len(p.Peaks)
	counts := make([]float64, connectome.EdgeCount(n))
	_, err := eachStreamline(ctx, path, math.MaxInt, func(points [][3]float32) {
		a, b := p.Territories.At(widen(points[0])), p.Territories.At(widen(points[len(points)-1]))
		if a >= 0 && b >= 0 && a != b {
			counts[connectome.EdgeIndex(n, a, b)]++
		}
	})
	return counts, err
}

// Overlap returns the share of a tractogram's first 2,000 streamlines that lies
// in the brain, or NaN if it has none, and the doubts about its header. Since a
// mask may leave out white matter or cortex, the better of all points and of
// the ends alone counts.
func Overlap(ctx context.Context, path string, inBrain func([3]float64) bool) (share float64, warnings []string, err error) {
	var lines, along, ends float64
	warnings, err = eachStreamline(ctx, path, 2000, func(points [][3]float32) {
		lines++
		for i, point := range points {
			if inBrain(widen(point)) {
				along += 1 / float64(len(points))
				if i == 0 || i == len(points)-1 {
					ends += 0.5
				}
			}
		}
	})
	return max(along, ends) / lines, warnings, err
}
