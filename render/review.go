package render

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/device"
	"github.com/braid/braid/render/internal/typeface"
)

// Review lays a chart out without painting it, and returns what
// [Picture.Warnings] and [Picture.Clashes] would.
func Review(chart Chart, page Page) (warnings, clashes []string, err error) {
	s, err := page.layOut(chart)
	if err != nil {
		return nil, nil, err
	}
	return s.warnings(), s.clashes(), nil
}

func (p Page) layOut(chart Chart) (*sheet, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	// Layout does not depend on the dpi, and this one makes images cheap.
	p.DPI = 24
	return p.draw(chart, device.Blank{})
}

func (s *sheet) clashes() []string {
	var found []string
	for i, label := range s.pen.Labels {
		outline := s.pen.Outlines[i]
		if !outline.Inside(vg.Rectangle{Max: s.page.size()}) {
			found = append(found, fmt.Sprintf("%q leaves the page", label.Text))
		}
		if off := float64(s.allowed(label.Size)) - label.Size; max(off, -off) > 1e-6 {
			found = append(found, fmt.Sprintf("%q is set at %.3g pt, which is not allowed", label.Text, label.Size))
		}
		if other := slices.IndexFunc(s.pen.Outlines[:i], outline.Overlaps); other >= 0 {
			found = append(found, fmt.Sprintf("%q overlaps %q", label.Text, s.pen.Labels[other].Text))
		}
	}
	return found
}

func (s *sheet) warnings() []string {
	var found []string
	report := func(texts []string, fate string) {
		const advice = "for want of room: make the figure larger or its text smaller"
		switch distinct := len(slices.Compact(slices.Sorted(slices.Values(texts)))); {
		case distinct == 1:
			found = append(found, fmt.Sprintf("the label %q was %s %s", texts[0], fate, advice))
		case distinct > 1:
			found = append(found, fmt.Sprintf("%d labels, such as %q, were %s %s", distinct, texts[0], fate, advice))
		}
	}
	if s.cramped > 0 {
		found = append(found, "a panel had no room to be drawn: make the figure larger or its text smaller")
	}
	report(s.shortened, "shortened")
	report(s.omitted, "left out")
	var missing []rune
	for _, label := range s.pen.Labels {
		for _, r := range label.Text {
			if typeface.Sans(label.Bold).Glyph(r).Missing && !slices.Contains(missing, r) {
				missing = append(missing, r)
			}
		}
	}
	if len(missing) > 0 {
		found = append(found, fmt.Sprintf("the font lacks the characters %q, which are drawn as %c: only SVG keeps them", string(missing), typeface.Box))
	}
	return found
}
