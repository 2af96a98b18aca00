package widgets

import (
	"sort"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Text is a wrapped paragraph. Unlike a label it has no padding, so it lines up
// with its neighbours, and it never makes its container wider.
type Text struct {
	widget.BaseWidget
	Text string
	Tone Tone
	// MaxLines, if not 0, cuts the text with an ellipsis.
	MaxLines int

	size    fyne.ThemeSizeName
	bold    bool
	centred bool
}

// Paragraph returns ordinary text.
func Paragraph(text string) *Text { return newText(text, theme.SizeNameText, false, Plain) }

// Hint returns small, quiet text.
func Hint(text string) *Text { return newText(text, theme.SizeNameCaptionText, false, Muted) }

// Strong returns bold text.
func Strong(text string) *Text { return newText(text, theme.SizeNameText, true, Plain) }

// Heading returns the title of a card or a dialog.
func Heading(text string) *Text { return newText(text, theme.SizeNameSubHeadingText, true, Plain) }

// Title returns the title of a page.
func Title(text string) *Text { return newText(text, theme.SizeNameHeadingText, true, Plain) }

func newText(text string, size fyne.ThemeSizeName, bold bool, tone Tone) *Text {
	t := &Text{Text: text, Tone: tone, size: size, bold: bold}
	t.ExtendBaseWidget(t)
	return t
}

// OneLine limits the text to a line, and returns it.
func (t *Text) OneLine() *Text {
	t.MaxLines = 1
	return t
}

// Toned sets the tone, and returns the text.
func (t *Text) Toned(tone Tone) *Text {
	t.Tone = tone
	return t
}

// Set replaces the text.
func (t *Text) Set(text string) {
	t.Text = text
	t.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (t *Text) CreateRenderer() fyne.WidgetRenderer {
	r := &textRenderer{text: t}
	r.Refresh()
	return r
}

func (t *Text) face() face { return face{theme.Size(t.size), fyne.TextStyle{Bold: t.bold}} }

type textRenderer struct {
	text  *Text
	width float32
	lines []fyne.CanvasObject
}

func (r *textRenderer) Layout(size fyne.Size) {
	if size.Width != r.width {
		r.Refresh()
	}
}

func (r *textRenderer) MinSize() fyne.Size {
	return fyne.NewSize(20, float32(len(r.lines))*r.text.face().height())
}

func (r *textRenderer) Refresh() {
	t, face := r.text, r.text.face()
	r.width = t.Size().Width
	lines := face.wrap(t.Text, r.width, t.MaxLines)
	for len(r.lines) < len(lines) {
		r.lines = append(r.lines, &canvas.Text{})
	}
	r.lines = r.lines[:len(lines)]
	for i, line := range lines {
		drawn := r.lines[i].(*canvas.Text)
		drawn.Text, drawn.TextSize, drawn.TextStyle, drawn.Color = line, face.size, face.style, t.Tone.colour()
		if t.centred {
			drawn.Alignment = fyne.TextAlignCenter
		}
		drawn.Move(fyne.NewPos(0, float32(i)*face.height()))
		drawn.Resize(fyne.NewSize(r.width, face.height()))
		drawn.Refresh()
	}
	canvas.Refresh(t)
}

func (r *textRenderer) Objects() []fyne.CanvasObject { return r.lines }
func (r *textRenderer) Destroy()                     {}

// face is a font at a size.
type face struct {
	size  float32
	style fyne.TextStyle
}

func (f face) width(text string) float32 { return fyne.MeasureText(text, f.size, f.style).Width }
func (f face) height() float32 {
	return float32(int(fyne.MeasureText("M", f.size, f.style).Height + 1))
}

// fitting returns how many runes fit a width; at least one.
func (f face) fitting(runes []rune, width float32) int {
	// No glyph is narrower than an eighth of the size, which bounds the search in a huge cell.
	most := min(len(runes), int(8*width/f.size)+1)
	return max(1, sort.Search(most, func(n int) bool { return f.width(string(runes[:n+1])) > width }))
}

// cut returns text, with an ellipsis for its end if it is too wide.
func (f face) cut(text string, width float32) string {
	if text == "" || f.width(text) <= width {
		return text
	}
	runes := []rune(text)
	return strings.TrimRight(string(runes[:f.fitting(runes, width-f.width("…"))]), " ") + "…"
}

// wrap breaks text into lines at spaces, and within words that are too long,
// such as paths. Before the first layout there is no width and one line.
func (f face) wrap(text string, width float32, maxLines int) []string {
	if text == "" {
		return nil
	}
	if width <= 20 {
		return []string{""}
	}
	if maxLines == 1 {
		return []string{f.cut(strings.ReplaceAll(text, "\n", " "), width)}
	}
	var lines []string
	space := f.width("x x") - f.width("xx")
	for paragraph := range strings.SplitSeq(text, "\n") {
		line, used := "", float32(0)
		for word := range strings.FieldsSeq(paragraph) {
			if wide := f.width(word); line != "" && used+space+wide <= width {
				line, used = line+" "+word, used+space+wide
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			for runes := []rune(word); len(runes) > 1 && f.width(word) > width; word = string(runes) {
				n := f.fitting(runes, width)
				lines, runes = append(lines, string(runes[:n])), runes[n:]
			}
			line, used = word, f.width(word)
		}
		lines = append(lines, line)
	}
	if maxLines > 0 && len(lines) > maxLines {
		lines[maxLines-1] = f.cut(lines[maxLines-1]+" "+lines[maxLines]+"…", width)
		lines = lines[:maxLines]
	}
	return lines
}
