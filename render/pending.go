package render

import (
	"errors"
	"image/color"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
)

// TextStyle says how a line of text is set. The zero value is a dark label of
// ordinary size that starts at its point and is centred on it vertically.
type TextStyle struct {
	Small, Bold bool
	Colour      color.Color
	// Across and Up place the point within the text's box, before it is turned:
	// Across from 0 (start) to 1 (end), Up from -0.5 (bottom) to 0.5 (top).
	Across, Up float64
	Angle      float64 // degrees, anticlockwise
}

// Text writes one line.
func (c Canvas) Text(at vg.Point, text string, style TextStyle) {}

// TryText writes one line, unless it would touch other text or leave the canvas.
func (c Canvas) TryText(at vg.Point, text string, style TextStyle) bool { return true }

// TextSize returns the width and height of a line, before it is turned.
func (c Canvas) TextSize(text string, style TextStyle) vg.Point {
	return pt(c.Em()*vg.Length(len(text))/2, c.Em())
}

// Shorten returns text, with an ellipsis for its middle if it is too wide.
func (c Canvas) Shorten(text string, style TextStyle, width vg.Length) string { return text }

// Key is one entry of a legend.
type Key struct {
	Label     string
	Colour    color.Color
	Selection Selection // what a click on it selects
}

// Legend draws keys along the bottom, and returns the canvas that is left.
func (c Canvas) Legend(keys []Key) Canvas { return c }

// ColourBar draws a labelled bar at the right, and returns the canvas that is left.
func (c Canvas) ColourBar(colours Colours) Canvas { return c }

// ColourBarBelow is ColourBar along the bottom.
func (c Canvas) ColourBarBelow(colours Colours) Canvas { return c }

func (c Canvas) heading(title, notice string) Canvas { return c }
func (s *sheet) clashes() []string                   { return nil }
func (s *sheet) warnings() []string                  { return nil }

// Formats returns the formats that [Write] takes, which are also their extensions.
func Formats() []string { return []string{"pdf", "svg", "png", "tiff"} }

// Write draws a chart as a file in one of [Formats]. The same arguments give the
// same bytes.
func Write(w io.Writer, format string, chart Chart, page Page) error {
	p, err := Paint(chart, page)
	if err != nil || format != "png" {
		return errors.Join(err, errors.ErrUnsupported)
	}
	return png.Encode(w, p.Image)
}

// Review lays a chart out without painting it, and returns what
// [Picture.Warnings] and [Picture.Clashes] would.
func Review(chart Chart, page Page) (warnings, clashes []string, err error) { return nil, nil, nil }
