package results

import (
	"math"

	"github.com/braid/braid/app/internal/atlas"
)

const (
	regionsFile = "regions.tsv"
	scansFile   = "scans.tsv"
)

// Regions writes regions.tsv: the matrices' rows, in order.
func (w *Writer) Regions(regions []atlas.Region) error {
	table := NewTable("name", "network", "hemisphere", "x", "y", "z")
	for _, r := range regions {
		centre := make([]string, 3)
		if r.Placed {
			centre = []string{Number(r.Centre[0]), Number(r.Centre[1]), Number(r.Centre[2])}
		}
		table.Add(append([]string{r.Name, r.Network, r.Hemisphere}, centre...)...)
	}
	return w.Table(regionsFile, table)
}

func regionsOf(table *Table) []atlas.Region {
	names, networks, sides := table.Texts("name"), table.Texts("network"), table.Texts("hemisphere")
	x, y, z := table.Numbers("x"), table.Numbers("y"), table.Numbers("z")
	regions := make([]atlas.Region, len(names))
	for i := range regions {
		regions[i] = atlas.Region{Name: names[i], Network: networks[i], Hemisphere: sides[i]}
		if !math.IsNaN(x[i] + y[i] + z[i]) {
			regions[i].Centre, regions[i].Placed = [3]float64{x[i], y[i], z[i]}, true
		}
	}
	return regions
}
