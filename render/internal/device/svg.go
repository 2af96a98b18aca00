package device

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
)

// SVG is the [Device] for SVG 1.1 files. Text stays text, in Arial or a font
// with its widths.
type SVG struct {
	height float64
	body   bytes.Buffer
	err    error
}

// NewSVG starts a white page.
func NewSVG(page vg.Point, title string) *SVG {
	s := &SVG{height: float64(page.Y)}
	size := numbers(float64(page.X), float64(page.Y))
	fmt.Fprintf(&s.body, `%s<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1" `+
		`width="%smm" height="%smm" viewBox="0 0 %s" font-family="Arial, 'Liberation Sans', Helvetica, sans-serif" `+
		`stroke-miterlimit="%d" xml:space="preserve" style="font-kerning:none;text-rendering:geometricPrecision">`+"\n",
		xml.Header, numbers(float64(page.X/vg.Millimeter)), numbers(float64(page.Y/vg.Millimeter)), size, mitreLimit)
	if title != "" {
		s.body.WriteString("<title>")
		s.escaped(title)
		s.body.WriteString("</title>\n")
	}
	s.body.WriteString(`<rect width="100%" height="100%" fill="#ffffff"/>` + "\n")
	return s
}

func numbers(values ...float64) []byte { return bytes.TrimSpace(appendNumbers(nil, values...)) }

func (s *SVG) escaped(text string) { s.err = errors.Join(s.err, xml.EscapeText(&s.body, []byte(text))) }

func (s *SVG) paint(property string, c color.NRGBA) {
	fmt.Fprintf(&s.body, ` %s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A < 255 {
		fmt.Fprintf(&s.body, ` %s-opacity="%s"`, property, numbers(float64(c.A)/255))
	}
}

func (s *SVG) startPath(path []Segment) {
	var data []byte
	for _, segment := range path {
		data = append(data, "MLCZ"[segment.op])
		for _, p := range segment.points[:pointCounts[segment.op]] {
			data = appendNumbers(data, p.X, s.height-p.Y)
		}
	}
	fmt.Fprintf(&s.body, `<path d="%s"`, bytes.TrimSpace(data))
}

// Fill implements [Device].
func (s *SVG) Fill(path []Segment, colour color.NRGBA) {
	s.startPath(path)
	s.paint("fill", colour)
	s.body.WriteString("/>\n")
}

// Stroke implements [Device].
func (s *SVG) Stroke(path []Segment, colour color.NRGBA, width float64, dashes []float64) {
	s.startPath(path)
	s.paint("stroke", colour)
	if len(dashes) > 0 {
		fmt.Fprintf(&s.body, ` stroke-dasharray="%s"`, numbers(dashes...))
	}
	fmt.Fprintf(&s.body, ` stroke-width="%s" fill="none"/>`+"\n", numbers(width))
}

// Dot implements [Device].
func (s *SVG) Dot(centre Point, radius float64, colour color.NRGBA) {
	fmt.Fprintf(&s.body, `<circle cx="%s" cy="%s" r="%s"`, numbers(centre.X), numbers(s.height-centre.Y), numbers(radius))
	s.paint("fill", colour)
	s.body.WriteString("/>\n")
}

// Text implements [Device].
func (s *SVG) Text(label Label) {
	x, y := label.Origin.X, s.height-label.Origin.Y
	fmt.Fprintf(&s.body, `<text x="%s" y="%s" font-size="%s"`, numbers(x), numbers(y), numbers(label.Size))
	if label.Angle != 0 {
		fmt.Fprintf(&s.body, ` transform="rotate(%s)"`, numbers(-label.Angle*180/math.Pi, x, y))
	}
	if label.Bold {
		s.body.WriteString(` font-weight="bold"`)
	}
	s.paint("fill", label.Colour)
	s.body.WriteByte('>')
	s.escaped(label.Text)
	s.body.WriteString("</text>\n")
}

// Image implements [Device].
func (s *SVG) Image(area vg.Rectangle, img image.Image, sharp bool) {
	var encoded bytes.Buffer
	s.err = errors.Join(s.err, png.Encode(&encoded, img))
	fmt.Fprintf(&s.body, `<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none"`,
		numbers(float64(area.Min.X)), numbers(s.height-float64(area.Max.Y)), numbers(float64(area.Size().X)), numbers(float64(area.Size().Y)))
	if sharp {
		s.body.WriteString(` image-rendering="optimizeSpeed" style="image-rendering:pixelated"`)
	}
	fmt.Fprintf(&s.body, ` xlink:href="data:image/png;base64,%s"/>`+"\n", base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

// Finish writes the file.
func (s *SVG) Finish(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.body.WriteString("</svg>\n")
	_, err := s.body.WriteTo(w)
	return err
}
