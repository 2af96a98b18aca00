package render

import (
	"fmt"
	"image/color"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Style holds a user's edits to one figure. The zero value changes nothing.
type Style struct {
	Title     string `json:"title,omitempty"` // replaces Page.Title
	HideTitle bool   `json:"hide_title,omitempty"`
	ColourMap string `json:"colour_map,omitempty"` // one of ColourMaps
	// Min and Max set the ends of the colour scale or, in a figure without
	// one, of the value axis.
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
	// NetworkOrder lists the networks that come first.
	NetworkOrder   []string          `json:"network_order,omitempty"`
	NetworkColours map[string]string `json:"network_colours,omitempty"` // as #rrggbb
	// FontSize is in points. A preset holds it within its own range.
	FontSize float64 `json:"font_size,omitempty"`
	View     string  `json:"view,omitempty"` // one of Controls.Views
	// Azimuth and Elevation turn a brain away from its view, in degrees.
	Azimuth   float64 `json:"azimuth,omitempty"`
	Elevation float64 `json:"elevation,omitempty"`
	// Zoom magnifies; below 1 it counts as 1. PanX and PanY move the centre of
	// the view right and down, in fractions of the whole picture.
	Zoom   float64     `json:"zoom,omitempty"`
	PanX   float64     `json:"pan_x,omitempty"`
	PanY   float64     `json:"pan_y,omitempty"`
	Cursor *[3]float64 `json:"cursor,omitempty"` // where slices cross, in world millimetres
}

// The font sizes that a style may ask for, in points.
const (
	smallestFont = 4
	largestFont  = 36
)

// Clone returns a copy that shares nothing with s, as an undo list needs.
func (s Style) Clone() Style {
	s.Min, s.Max, s.Cursor = clonePointer(s.Min), clonePointer(s.Max), clonePointer(s.Cursor)
	s.NetworkOrder, s.NetworkColours = slices.Clone(s.NetworkOrder), maps.Clone(s.NetworkColours)
	return s
}

func clonePointer[T float64 | [3]float64](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// Check names the first edit that cannot be obeyed. Drawing ignores such edits.
func (s Style) Check() error {
	switch {
	case s.ColourMap != "" && !slices.Contains(ColourMaps(), s.ColourMap):
		return fmt.Errorf("unknown colour map %q: choose one of %s", s.ColourMap, strings.Join(ColourMaps(), ", "))
	case s.Min != nil && !finite(*s.Min) || s.Max != nil && !finite(*s.Max):
		return fmt.Errorf("the ends of the range must be finite numbers")
	case s.Min != nil && s.Max != nil && *s.Min >= *s.Max:
		return fmt.Errorf("the range runs from %g to %g: its minimum must be below its maximum", *s.Min, *s.Max)
	case s.FontSize != 0 && !(s.FontSize >= smallestFont && s.FontSize <= largestFont):
		return fmt.Errorf("font size %g: expected %d to %d points", s.FontSize, smallestFont, largestFont)
	}
	for _, network := range slices.Sorted(maps.Keys(s.NetworkColours)) {
		if _, ok := parseColour(s.NetworkColours[network]); !ok {
			return fmt.Errorf("colour %q of network %s: expected #rrggbb, such as #0072b2", s.NetworkColours[network], network)
		}
	}
	return nil
}

func parseColour(text string) (color.NRGBA, bool) {
	digits, _ := strings.CutPrefix(text, "#")
	n, err := strconv.ParseUint(digits, 16, 32)
	return rgb(uint32(n)), err == nil && len(digits) == 6
}

const largestZoom = 200

// Visible returns the part of a picture that Zoom and the pan leave in view:
// its left and top edges and its side, as fractions of the whole.
func (s Style) Visible() (left, top, side float64) {
	side = 1 / clamp(s.Zoom, 1, largestZoom)
	edge := func(pan float64) float64 { return clamp(0.5+pan-side/2, 0, 1-side) }
	return edge(s.PanX), edge(s.PanY), side
}

// showing returns the style whose Visible is as near as can be to the arguments.
func (s Style) showing(left, top, side float64) Style {
	if side >= 1 {
		s.Zoom, s.PanX, s.PanY = 0, 0, 0
		return s
	}
	pan := func(edge float64) float64 { return clamp(edge, 0, 1-side) + side/2 - 0.5 }
	s.Zoom, s.PanX, s.PanY = 1/side, pan(left), pan(top)
	return s
}
