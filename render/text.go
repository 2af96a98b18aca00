package render

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/device"
	"github.com/braid/braid/render/internal/typeface"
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

	scale float64 // of titles and panel letters
	lit   bool    // drawn over the selection's colour
}

var (
	tickText   = TextStyle{Small: true}
	titleText  = TextStyle{Bold: true, scale: 1.1}
	letterText = TextStyle{Bold: true, scale: 1.3}
)

func (s TextStyle) anchored(across, up float64) TextStyle {
	s.Across, s.Up = across, up
	return s
}

func (s TextStyle) turned(degrees float64) TextStyle {
	s.Angle = degrees
	return s
}

func (s TextStyle) litIf(lit bool) TextStyle {
	s.lit = lit
	return s
}

// leading is the distance between lines, in font sizes.
const leading = 1.15

func (c Canvas) fontSize(style TextStyle) vg.Length {
	scale := cmp.Or(style.scale, 1)
	if style.Small {
		scale = 0.9
	}
	if scale == 1 {
		return c.Em()
	}
	return c.sheet.allowed(math.Round(2*scale*float64(c.Em())) / 2)
}

// TextSize returns the width and height of a line, before it is turned.
func (c Canvas) TextSize(text string, style TextStyle) vg.Point {
	size := c.fontSize(style)
	return pt(size*vg.Length(typeface.Sans(style.Bold).Width(typeface.Clean(text))), size)
}

func (c Canvas) widest(style TextStyle, texts ...string) (width vg.Length) {
	for _, text := range texts {
		width = max(width, c.TextSize(text, style).X)
	}
	return width
}

func (c Canvas) label(at vg.Point, text string, style TextStyle) device.Label {
	size, angle := c.TextSize(text, style), style.Angle*math.Pi/180
	along, up := -style.Across*float64(size.X), (device.Descent-0.5-style.Up)*float64(size.Y)
	sin, cos := math.Sincos(angle)
	colour := ink
	if style.Colour != nil {
		colour = plainColour(style.Colour)
	}
	return c.sheet.pen.Placed(device.Label{
		Text:   typeface.Clean(text),
		Origin: device.Point{X: float64(at.X) + along*cos - up*sin, Y: float64(at.Y) + along*sin + up*cos},
		Size:   float64(size.Y), Angle: angle, Bold: style.Bold, Colour: colour,
	})
}

// TryText writes one line, unless it would touch other text or leave the canvas.
func (c Canvas) TryText(at vg.Point, text string, style TextStyle) bool {
	label := c.label(at, text, style)
	outline := label.Outline()
	if !outline.Inside(c.Rectangle) || slices.ContainsFunc(c.sheet.pen.Outlines, outline.Overlaps) {
		return false
	}
	if style.lit {
		var corners []vg.Point
		for _, p := range outline {
			corners = append(corners, pt(vg.Length(p.X), vg.Length(p.Y)))
		}
		c.fill(glow, polygon(corners...))
	}
	c.sheet.pen.Write(label)
	return true
}

// put writes a line for which room was made. On a page too small even for
// that, the user is warned instead.
func (c Canvas) put(at vg.Point, text string, style TextStyle) {
	if text != "" && !c.TryText(at, text, style) {
		c.sheet.omitted = append(c.sheet.omitted, text)
	}
}

// Shorten returns text, with an ellipsis for its middle if it is too wide. The
// picture then warns of it.
func (c Canvas) Shorten(text string, style TextStyle, width vg.Length) string {
	short := c.elided(text, style, width)
	if short != text {
		c.sheet.shortened = append(c.sheet.shortened, text)
	}
	return short
}

// elided keeps both ends of a text, since that is where names of regions differ.
func (c Canvas) elided(text string, style TextStyle, width vg.Length) string {
	if c.fits(text, style, width) {
		return text
	}
	runes := []rune(typeface.Clean(text))
	// No character is narrower than a sixth of an em.
	for kept := min(len(runes)-1, int(6*width/c.fontSize(style))); kept > 0; kept-- {
		if short := string(runes[:(kept+1)/2]) + "…" + string(runes[len(runes)-kept/2:]); c.fits(short, style, width) {
			return short
		}
	}
	return ""
}

func (c Canvas) fits(text string, style TextStyle, width vg.Length) bool {
	return c.TextSize(text, style).X <= width+1e-6
}

// paragraph is text broken into lines and measured.
type paragraph struct {
	text          string
	lines         []string
	width, height vg.Length
	cut           bool // some of the text is not in the lines
}

// wrap breaks text to a width, at spaces, line ends and the joints of names.
// What exceeds the given number of lines is shortened.
func (c Canvas) wrap(text string, style TextStyle, width vg.Length, mostLines int) paragraph {
	p := paragraph{text: text}
	for rest := strings.TrimSpace(text); rest != ""; {
		end := len(rest)
		if len(p.lines)+1 < mostLines {
			end = c.lineEnd(rest, style, width)
		}
		whole := strings.TrimSpace(rest[:end])
		line := c.elided(whole, style, width)
		p.cut = p.cut || line != whole
		p.lines, p.width = append(p.lines, line), max(p.width, c.TextSize(line, style).X)
		rest = strings.TrimSpace(rest[end:])
	}
	if len(p.lines) > 0 {
		p.height = c.fontSize(style) * (1 + leading*vg.Length(len(p.lines)-1))
	}
	return p
}

// lineEnd returns the last break in text before which it fits, or else the first.
func (c Canvas) lineEnd(text string, style TextStyle, width vg.Length) int {
	text, _, _ = strings.Cut(text, "\n")
	if c.fits(text, style, width) {
		return len(text)
	}
	end := 0
	for i, r := range text {
		if !strings.ContainsRune(" -–_/", r) || i == 0 || r != ' ' && text[i-1] == ' ' && r != '–' {
			continue
		}
		next := i + utf8.RuneLen(r)
		if !c.fits(strings.TrimSpace(text[:next]), style, width) {
			return cmp.Or(end, next)
		}
		end = next
	}
	return cmp.Or(end, len(text))
}

// write puts a paragraph. The style's anchor refers to the whole of it.
func (c Canvas) write(at vg.Point, p paragraph, style TextStyle) {
	if p.cut {
		c.sheet.shortened = append(c.sheet.shortened, p.text)
	}
	size := c.fontSize(style)
	sin, cos := math.Sincos(style.Angle * math.Pi / 180)
	up := p.height*vg.Length(0.5-style.Up) - size/2
	for _, line := range p.lines {
		c.put(pt(at.X-up*vg.Length(sin), at.Y+up*vg.Length(cos)), line, style.anchored(style.Across, 0))
		up -= leading * size
	}
}

// linesIn returns how many lines fit a height.
func (c Canvas) linesIn(height vg.Length, style TextStyle) int {
	return int(math.Floor(float64(height/c.fontSize(style)-1)/leading+1e-9)) + 1
}

// heading writes the title and the notice, and returns the canvas below them.
func (c Canvas) heading(title, notice string) Canvas {
	title = cmp.Or(c.Style.Title, title)
	if c.Style.HideTitle {
		title = ""
	}
	noticeText := TextStyle{Small: true, Colour: noticeInk}
	note := c.wrap(notice, noticeText, c.width(), 2)
	c.write(c.Max, note, noticeText.anchored(1, 0.5))
	width, used := c.width(), note.height
	if notice != "" {
		width -= note.width + c.Em()
	}
	text := c.wrap(title, titleText, width, 2)
	if text.cut {
		c, used = c.Inset(0, 0, 0, note.height*leading), 0
		text = c.wrap(title, titleText, c.width(), 4)
	}
	c.write(pt(c.Min.X, c.Max.Y), text, titleText.anchored(0, 0.5))
	if used = max(used, text.height); used > 0 {
		used += 0.7 * c.Em()
	}
	return c.Inset(0, 0, 0, used)
}

// Draw implements [Chart].
func (m Message) Draw(c Canvas) {
	style := TextStyle{Colour: softInk, Across: 0.5}
	lines := max(1, c.linesIn(c.height(), style))
	text := c.wrap(m.Text, style, min(c.width(), 34*c.Em()), lines)
	if text.cut {
		text = c.wrap(m.Text, style, c.width(), lines)
	}
	c.write(c.Center(), text, style)
}
