package render

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// shareKeys draws once, for the whole grid, the colour bar and the legend that
// its panels would repeat. It returns the canvas that is left.
func (g Grid) shareKeys(c Canvas, columns int) Canvas {
	c.sharedKeys, c.sharedBar = nil, false
	var charts []Chart
	var matrices []Matrix
	for _, panel := range g.Panels {
		if panel.Style != nil {
			return c
		}
		if m, ok := panel.Chart.(Matrix); ok {
			matrices = append(matrices, m)
		}
		if panel.Chart != nil {
			charts = append(charts, panel.Chart)
		}
	}
	keys := c.repeatedKeys(charts)
	if len(matrices) > 1 {
		keys = append(c.matrixKeys(matrices, columns, len(matrices) == len(charts)), keys...)
	}
	c = c.Legend(keys)
	c.sharedKeys = keys
	if len(matrices) < 2 || len(matrices) < len(charts) {
		return c
	}
	scale := matrices[0].Scale
	var values [][]float64
	for _, m := range matrices {
		if m.Scale != scale || scale.Min >= scale.Max || m.ByNetwork || m.Lower != nil {
			return c
		}
		values = append(values, m.Values)
	}
	c.sharedBar = true
	return c.ColourBar(c.Colours(scale, values...))
}

// repeatedKeys returns the legend that several plots have in common. Beside
// charts without it, only reference lines are shared: a colour might be misread.
func (c Canvas) repeatedKeys(charts []Chart) (keys []Key) {
	count := 0
	for _, chart := range charts {
		if own := c.measure(chart).keys; len(own) > 0 {
			if count++; count > 1 && !slices.EqualFunc(keys, own, Key.same) {
				return nil
			}
			keys = own
		}
	}
	coloured := slices.ContainsFunc(keys, func(k Key) bool { return plainColour(k.Colour) != softInk })
	if count < 2 || count < len(charts) && coloured {
		return nil
	}
	return keys
}

// matrixKeys names the networks of matrices whose cells are too narrow for it,
// and explains grey if they are masks and alone.
func (c Canvas) matrixKeys(matrices []Matrix, columns int, alone bool) (keys []Key) {
	names := matrices[0].networks()
	if slices.ContainsFunc(matrices, func(m Matrix) bool { return m.Blocks || !slices.Equal(m.networks(), names) }) {
		return nil
	}
	networks := c.Networks(names)
	if c.widest(tickText, slices.Compact(slices.Clone(names))...) > 0.22*c.width()/vg.Length(columns) {
		keys = networkKeys(networks)
	}
	if (alone || keys != nil) && !slices.ContainsFunc(matrices, func(m Matrix) bool { return !m.ByNetwork }) {
		keys = append(keys, maskKeys(networks)...)
	}
	return keys
}

func (k Key) same(other Key) bool {
	return k.Label == other.Label && k.symbol == other.symbol && slices.Equal(k.dashes, other.dashes) &&
		plainColour(k.Colour) == plainColour(other.Colour)
}

// unshared returns the keys that a chart must show itself.
func (c Canvas) unshared(keys []Key) []Key {
	return slices.DeleteFunc(slices.Clone(keys), func(k Key) bool { return k.Label == "" || slices.ContainsFunc(c.sharedKeys, k.same) })
}
