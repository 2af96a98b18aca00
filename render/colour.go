package render

import (
	"image/color"
	"math"
	"slices"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

var (
	ink       = rgb(0x1a1a1a)
	softInk   = rgb(0x5f5f5f)
	grey      = rgb(0x9a9a9a)
	noValue   = rgb(0xe0e0e0)
	white     = rgb(0xffffff)
	glow      = rgb(0xffe98a) // behind what is selected
	noticeInk = rgb(0xb34700)
)

// mix returns the colour a fraction t of the way from a to b.
func mix(a, b color.NRGBA, t float64) color.NRGBA {
	part := func(x, y uint8) uint8 { return uint8(float64(x) + t*(float64(y)-float64(x)) + 0.5) }
	return color.NRGBA{R: part(a.R, b.R), G: part(a.G, b.G), B: part(a.B, b.B), A: part(a.A, b.A)}
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

// The first seven are Okabe and Ito's and most of the rest Paul Tol's, both made
// for readers with colour blindness.
var palette = []uint32{
	0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x999933, 0x882255,
	0x44aa99, 0xddcc77, 0x117733, 0xaa4499, 0x663300, 0xee8866, 0x004455, 0xbbcc33, 0xb8a6e0,
}

// SeriesColour returns the colour of series i, from 0, of any chart. After the
// palette's 18 colours come lighter and darker shades of them.
func SeriesColour(i int) color.NRGBA {
	i = max(i, 0)
	base := rgb(palette[i%len(palette)])
	switch i / len(palette) % 3 {
	case 1:
		return mix(base, white, 0.45)
	case 2:
		return mix(base, ink, 0.45)
	}
	return base
}

// Grey returns the colour for what is not a finding: a null, or no network.
func Grey() color.NRGBA { return grey }

func seriesColour(chosen color.Color, i int) color.NRGBA {
	if chosen == nil {
		return SeriesColour(i)
	}
	return plainColour(chosen)
}

func plainColour(c color.Color) color.NRGBA { return color.NRGBAModel.Convert(c).(color.NRGBA) }

func dark(c color.NRGBA) bool { return 299*int(c.R)+587*int(c.G)+114*int(c.B) < 125_000 }

// ramp is a colour map, as evenly spaced colours.
type ramp struct {
	name      string
	diverging bool
	stops     []uint32
}

// Viridis, magma and cividis are matplotlib's (CC0); the rest are Cynthia
// Brewer's ColorBrewer schemes.
var ramps = []ramp{
	{"blue-red", true, []uint32{0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}},
	{"purple-orange", true, []uint32{0x2d004b, 0x542788, 0x8073ac, 0xb2abd2, 0xd8daeb, 0xf7f7f7, 0xfee0b6, 0xfdb863, 0xe08214, 0xb35806, 0x7f3b08}},
	{"teal-brown", true, []uint32{0x003c30, 0x01665e, 0x35978f, 0x80cdc1, 0xc7eae5, 0xf5f5f5, 0xf6e8c3, 0xdfc27d, 0xbf812d, 0x8c510a, 0x543005}},
	{"viridis", false, []uint32{0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725}},
	{"magma", false, []uint32{0x000004, 0x140e36, 0x3b0f70, 0x641a80, 0x8c2981, 0xb73779, 0xde4968, 0xf7705c, 0xfe9f6d, 0xfecf92, 0xfcfdbf}},
	{"cividis", false, []uint32{0x00224e, 0x083370, 0x35456c, 0x4f576c, 0x666970, 0x7d7c78, 0x948e77, 0xaea371, 0xc8b866, 0xe5cf52, 0xfee838}},
	{"heat", false, []uint32{0xffffcc, 0xffeda0, 0xfed976, 0xfeb24c, 0xfd8d3c, 0xfc4e2a, 0xe31a1c, 0xbd0026, 0x800026}},
	{"reds", false, []uint32{0xfff5f0, 0xfee0d2, 0xfcbba1, 0xfc9272, 0xfb6a4a, 0xef3b2c, 0xcb181d, 0xa50f15, 0x67000d}},
	{"blues", false, []uint32{0xf7fbff, 0xdeebf7, 0xc6dbef, 0x9ecae1, 0x6baed6, 0x4292c6, 0x2171b5, 0x08519c, 0x08306b}},
	{"greys", false, []uint32{0xffffff, 0xf0f0f0, 0xd9d9d9, 0xbdbdbd, 0x969696, 0x737373, 0x525252, 0x252525, 0x000000}},
}

// ColourMaps returns the names of the colour maps, the diverging ones first.
func ColourMaps() []string {
	names := make([]string, len(ramps))
	for i, r := range ramps {
		names[i] = r.name
	}
	return names
}

// Scale says how a chart's values become colours, unless a style says otherwise.
type Scale struct {
	Label string // of the colour bar; also names the value in tooltips and tables
	// Signed values get a diverging map centred on zero, others a sequential one.
	Signed bool
	// Min and Max fix the range. If both are 0 it comes from the values.
	Min, Max float64
	// Robust ends a range that comes from the values at their 99.5th percentile,
	// so that a few extremes do not wash the rest out. The bar shows the cut.
	Robust bool
	Map    string // one of ColourMaps; "" is blue-red or viridis
}

// Colours maps values to colours.
type Colours struct {
	Label    string
	Min, Max float64
	// The table spans these; halved, so that no range overflows.
	start, length float64
	below, above  bool // some values lie beyond the range
	table         *[colourSteps]color.NRGBA
}

// An odd number, so that zero has a colour of its own.
const colourSteps = 255

// Colours returns the mapping for values under a scale and the canvas's style.
func (c Canvas) Colours(scale Scale, values ...[]float64) Colours {
	var data span
	data.add(values...)
	low, high := scale.Min, scale.Max
	if !(low < high && finite(high-low)) {
		low, high = data.low, data.high
		if scale.Robust {
			low, high = robustEnds(data, scale.Signed, values)
		}
		if scale.Signed {
			high = max(-low, high)
			low = -high
		}
		switch {
		case low < high:
		case scale.Signed:
			low, high = -1, 1
		case low == 0:
			high = 1
		default:
			low, high = min(low, 0), max(high, 0)
		}
	}
	low, high = overridden(low, high, c.Style.Min, c.Style.Max)

	chosen := ramps[0]
	fallback := "viridis"
	if scale.Signed {
		fallback = chosen.name
	}
	for _, name := range []string{fallback, scale.Map, c.Style.ColourMap} {
		if i := slices.IndexFunc(ramps, func(r ramp) bool { return r.name == name }); i >= 0 {
			chosen = ramps[i]
		}
	}
	m := Colours{
		Label: scale.Label, Min: low, Max: high, table: chosen.table(), start: low / 2, length: high/2 - low/2,
		below: data.found && data.low < low, above: data.found && data.high > high,
	}
	if chosen.diverging && (scale.Signed || low < 0 && high > 0) {
		m.length = max(-low, high)
		m.start = -m.length / 2
	}
	return m
}

// robustEnds leaves out half a per cent of the non-zero values, judged from an
// even sample of them.
func robustEnds(data span, signed bool, values [][]float64) (low, high float64) {
	var sample []float64
	for _, list := range values {
		for i := 0; i < len(list); i += 1 + len(list)/10007*2 {
			if v := list[i]; finite(v) && v != 0 {
				if signed {
					v = math.Abs(v)
				}
				sample = append(sample, v)
			}
		}
	}
	if len(sample) < 200 {
		return data.low, data.high
	}
	slices.Sort(sample)
	high = percentile(sample, 99.5)
	if signed {
		return -high, high
	}
	return data.low, high
}

func (r ramp) table() *[colourSteps]color.NRGBA {
	var table [colourSteps]color.NRGBA
	for i := range table {
		at := float64(i) / (colourSteps - 1) * float64(len(r.stops)-1)
		stop := min(int(at), len(r.stops)-2)
		table[i] = mix(rgb(r.stops[stop]), rgb(r.stops[stop+1]), at-float64(stop))
	}
	return &table
}

// At returns the colour of a value: the nearer end's beyond the range, and
// light grey for NaN.
func (m Colours) At(v float64) color.NRGBA {
	if math.IsNaN(v) || m.table == nil {
		return noValue
	}
	return m.table[int(clamp((clamp(v, m.Min, m.Max)/2-m.start)/m.length, 0, 1)*(colourSteps-1)+0.5)]
}
