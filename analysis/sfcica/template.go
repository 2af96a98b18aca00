package sfcica

import (
	"fmt"
	"math"

	"github.com/braid/braid/analysis/internal/kernel"
)

// Template holds the prior map of each network, z-scored over the voxels.
type Template struct {
	maps kernel.Matrix[float32]
}

// NewTemplate z-scores maps, networks x voxels, in place and keeps them.
func NewTemplate(networks int, maps []float32) (*Template, error) {
	if networks < 1 || len(maps) < networks || len(maps)%networks != 0 {
		return nil, fmt.Errorf("%d values are not the maps of %d networks", len(maps), networks)
	}
	t := &Template{kernel.Wrap(networks, len(maps)/networks, maps)}
	for l := range networks {
		if !ZScore(t.maps.Row(l)) {
			return nil, fmt.Errorf("map %d is flat or not finite inside the mask", l+1)
		}
	}
	return t, nil
}

// ZScore gives a map a mean of 0 and a mean square of 1. It reports false, and
// changes nothing, if the map is flat or not finite.
func ZScore(values []float32) bool {
	var sum, squares float64
	for _, v := range values {
		sum += float64(v)
	}
	mean := sum / float64(len(values))
	for _, v := range values {
		squares += (float64(v) - mean) * (float64(v) - mean)
	}
	sd := math.Sqrt(squares / float64(len(values)))
	if !(sd > 1e-9*math.Abs(mean)) {
		return false
	}
	for i, v := range values {
		values[i] = float32((float64(v) - mean) / sd)
	}
	return true
}
