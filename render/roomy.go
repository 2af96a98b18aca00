package render

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// Roomy returns the page at the size that a chart needs, within its preset's
// limits. It grows, first higher and then a column wider, if text would be
// shortened or left out or would crowd out the data. Blank paper under a matrix
// is cut off.
func (p Page) Roomy(chart Chart) Page {
	best, err := p.layOut(chart)
	if err != nil {
		return p // drawing it will say why
	}
	for _, larger := range p.enlargements() {
		if best.losses() == 0 {
			break
		}
		if s, err := larger.layOut(chart); err == nil && s.losses() < best.losses() {
			best = s
		}
	}
	// Each row of a grid gives up only its share of the cut, so cut again.
	for range 4 {
		blank := math.Floor((best.pen.Lowest - float64(best.font)/2) / float64(vg.Millimeter))
		if blank < 1 || best.viewports == nil {
			break
		}
		lower := best.page
		lower.HeightMM -= blank
		s, err := lower.layOut(chart)
		if err != nil || s.losses() > best.losses() || s.pictured() < 0.97*best.pictured() {
			break
		}
		best = s
	}
	p.WidthMM, p.HeightMM = best.page.WidthMM, best.page.HeightMM
	return p
}

// enlargements returns the larger pages of the preset, in order of preference.
func (p Page) enlargements() (pages []Page) {
	widths := []float64{p.WidthMM}
	for _, width := range p.Preset.Widths {
		if width > p.WidthMM {
			widths = append(widths, width)
		}
	}
	for i, width := range widths {
		growths := []float64{1, 1.25, 1.6}
		if i == len(widths)-1 {
			growths = append(growths, 2, 3)
		}
		last := p
		for _, growth := range growths {
			page := p
			page.WidthMM, page.HeightMM = width, max(p.HeightMM, min(math.Floor(p.HeightMM*growth), p.Preset.MaxHeight))
			if page.size() != last.size() {
				pages, last = append(pages, page), page
			}
		}
	}
	return pages
}

// losses weighs what the page was too small for.
func (s *sheet) losses() int {
	return len(s.shortened) + 2*len(s.omitted) + 1000*s.cramped + int(s.shortfall)
}

// pictured returns the area of the page's matrices and brains.
func (s *sheet) pictured() (area vg.Length) {
	for _, r := range s.viewports {
		area += r.Size().X * r.Size().Y
	}
	return area
}
