package brain

import (
	"cmp"
	"image/color"
	"slices"

	"github.com/braid/braid/render"
)

// slate is the colour of regions in a study without networks.
var slate = color.NRGBA{R: 0x55, G: 0x66, B: 0x7a, A: 255}

func regionColours(networks []render.Network, regions int) []color.NRGBA {
	colours := slices.Repeat([]color.NRGBA{slate}, regions)
	for _, network := range networks {
		for _, i := range network.Regions {
			colours[i] = network.Colour
		}
	}
	return colours
}

func networkKeys(networks []render.Network) []render.Key {
	keys := make([]render.Key, len(networks))
	for i, n := range networks {
		keys[i] = render.Key{Label: cmp.Or(n.Name, "Other"), Colour: n.Colour, Selection: render.Selection{Network: n.Name}}
	}
	return keys
}

func regionHit(regions render.Regions, i int) render.Hit {
	hit := render.Hit{Text: regions.Names[i], Selection: render.Selection{Regions: []int{i}}}
	if network := regions.Network(i); network != "" {
		hit.Text += " (" + network + ")"
	}
	return hit
}

func valueText(label string, v float64) string {
	return cmp.Or(label, "Value") + ": " + render.FormatNumber(v)
}

func regionTable(regions render.Regions) render.Numbers {
	table := render.Numbers{Name: "regions", Columns: []render.Column{{Name: "region", Text: regions.Names}}}
	if regions.Networks != nil {
		table.Columns = append(table.Columns, render.Column{Name: "network", Text: regions.Networks})
	}
	return table
}
