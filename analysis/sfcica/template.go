package sfcica

import (
	"fmt"

	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/volume"
)

// Template holds the prior map of each network, z-scored over the voxels.
type Template struct {
	maps kernel.Matrix[float32]
}

// NewTemplate z-scores a copy of maps, networks x voxels.
func NewTemplate(networks int, maps []float32) (*Template, error) {
	if networks < 1 || len(maps) < networks || len(maps)%networks != 0 {
		return nil, fmt.Errorf("%d values are not the maps of %d networks", len(maps), networks)
	}
	given := kernel.Wrap(networks, len(maps)/networks, maps)
	t := &Template{kernel.New[float32](given.Rows, given.Cols)}
	for l := range networks {
		mean, sd := volume.Moments(given.Row(l))
		if !(sd > 0) {
			return nil, fmt.Errorf("the template's map %d is flat or not finite", l+1)
		}
		z := t.maps.Row(l)
		for i, v := range given.Row(l) {
			z[i] = float32((float64(v) - mean) / sd)
		}
	}
	return t, nil
}
