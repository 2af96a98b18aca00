package render

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Preset holds a journal's rules for figures. The zero value has none.
type Preset struct {
	Name string
	// Widths are the column widths in millimetres, narrowest first. With
	// AnyWidth, those between the first and the last are allowed too.
	Widths              []float64
	AnyWidth            bool
	MaxHeight           float64 // millimetres
	MinFont, MaxFont    float64 // points
	Font                float64 // the size of labels unless a style says otherwise
	DPI, MinDPI, MaxDPI float64 // the default, and the range asked for; 0 is no limit
	MaxTIFFBytes        int
}

// Presets returns the journals' presets: nature, elsevier and plos.
func Presets() []Preset {
	return []Preset{
		{Name: "nature", Widths: []float64{89, 183}, MaxHeight: 170, MinFont: 5, MaxFont: 7, Font: 6.5, DPI: 450},
		{Name: "elsevier", Widths: []float64{90, 140, 190}, MaxHeight: 240, MinFont: 7, MaxFont: 7, Font: 7, DPI: 500},
		{Name: "plos", Widths: []float64{67, 132, 190.5}, AnyWidth: true, MaxHeight: 222, MinFont: 8, MaxFont: 12, Font: 8,
			DPI: 300, MinDPI: 300, MaxDPI: 600, MaxTIFFBytes: 10_000_000},
	}
}

// PresetNamed returns one of [Presets].
func PresetNamed(name string) (Preset, error) {
	var names []string
	for _, p := range Presets() {
		if strings.EqualFold(p.Name, name) {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return Preset{}, fmt.Errorf("unknown preset %q: choose one of %s", name, strings.Join(names, ", "))
}

// The label size, in points, for which figures state the size they want.
const designFont = 6.5

// Page returns the preset's page for a figure designed at the given size with
// Nature's text: the narrowest column that gives its text as much room, and a
// height in proportion, within the limit.
func (p Preset) Page(widthMM, heightMM float64) Page {
	if len(p.Widths) == 0 {
		return Page{WidthMM: widthMM, HeightMM: heightMM, DPI: p.DPI, Preset: p}
	}
	growth := p.Font / designFont
	column := slices.IndexFunc(p.Widths, func(w float64) bool { return w >= 0.93*widthMM*growth })
	if column < 0 {
		column = len(p.Widths) - 1
	}
	width := p.Widths[column]
	height := heightMM * max(width/widthMM, min(growth, 1.1*width/widthMM))
	return Page{WidthMM: width, HeightMM: min(float64(int(height+0.5)), p.MaxHeight), DPI: p.DPI, Preset: p}
}

// Check names the first of the preset's rules that a page breaks. Such a page
// can still be drawn: that is a custom size.
func (p Preset) Check(page Page) error {
	if n := len(p.Widths); n > 0 {
		if p.AnyWidth && (page.WidthMM < p.Widths[0] || page.WidthMM > p.Widths[n-1]) {
			return fmt.Errorf("%s takes widths from %g to %g mm, not %g", p.Name, p.Widths[0], p.Widths[n-1], page.WidthMM)
		}
		if !p.AnyWidth && !slices.Contains(p.Widths, page.WidthMM) {
			widths := make([]string, n)
			for i, w := range p.Widths {
				widths[i] = strconv.FormatFloat(w, 'f', -1, 64)
			}
			return fmt.Errorf("%s takes a width of %s mm, not %g", p.Name, strings.Join(widths, " or "), page.WidthMM)
		}
	}
	if p.MaxHeight > 0 && page.HeightMM > p.MaxHeight {
		return fmt.Errorf("%s takes heights up to %g mm, not %g", p.Name, p.MaxHeight, page.HeightMM)
	}
	if dpi := page.dpi(); p.MaxDPI > 0 && (dpi < p.MinDPI || dpi > p.MaxDPI) {
		return fmt.Errorf("%s takes %g to %g dpi, not %g", p.Name, p.MinDPI, p.MaxDPI, dpi)
	}
	return nil
}
