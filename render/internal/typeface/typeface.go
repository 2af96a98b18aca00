// Package typeface measures and outlines the one font that figures use:
// Liberation Sans, which has Arial's widths (SIL Open Font License 1.1).
// Text is set without kerning, so that every back end gives it the same width.
package typeface

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// Box is drawn for a character that the font lacks.
const Box = '□'

// Face is one weight of the font. It may be used from several goroutines.
type Face struct {
	Name string // its PostScript name
	TTF  []byte

	parse  sync.Once
	font   *sfnt.Font
	ascii  [128]*Glyph
	glyphs sync.Map // rune to *Glyph
}

// Glyph is one character. Its lengths are in units of [UnitsPerEm], y downwards.
type Glyph struct {
	Advance  int
	Outline  sfnt.Segments
	Missing  bool // it stands in for a character that the font lacks
	Respaced bool // Advance is not the one that the font gives
}

// UnitsPerEm is the font size in a glyph's units.
const UnitsPerEm = 2048

var (
	regular = &Face{Name: "LiberationSans", TTF: liberationsansregular.TTF}
	bold    = &Face{Name: "LiberationSans-Bold", TTF: liberationsansbold.TTF}
)

// Sans returns the bold or the regular face.
func Sans(isBold bool) *Face {
	f := regular
	if isBold {
		f = bold
	}
	f.parse.Do(func() {
		var err error
		if f.font, err = sfnt.Parse(f.TTF); err != nil {
			panic("typeface: the built-in font is damaged: " + err.Error())
		}
		for r := range f.ascii {
			f.ascii[r] = f.load(rune(r))
		}
	})
	return f
}

// Glyph returns a character's glyph, or [Box] marked as missing.
func (f *Face) Glyph(r rune) *Glyph {
	if r < rune(len(f.ascii)) {
		return f.ascii[r]
	}
	g, ok := f.glyphs.Load(r)
	if !ok {
		g, _ = f.glyphs.LoadOrStore(r, f.load(r))
	}
	return g.(*Glyph)
}

func (f *Face) load(r rune) *Glyph {
	const size = fixed.Int26_6(UnitsPerEm)
	index, err := f.font.GlyphIndex(nil, r)
	if err == nil && index != 0 {
		outline, outlineErr := f.font.LoadGlyph(nil, index, size, nil)
		advance, advanceErr := f.font.GlyphAdvance(nil, index, size, font.HintingNone)
		if outlineErr == nil && advanceErr == nil {
			g := &Glyph{Advance: int(advance), Outline: outline}
			// The font spaces subscript digits so widely that log₁₀ falls apart.
			if r >= '₀' && r <= '₉' {
				g.Advance, g.Respaced = g.Advance*3/4, true
			}
			return g
		}
	}
	box := *f.load(Box)
	// An SVG viewer will find the real character, which may be a whole em wide.
	box.Missing, box.Respaced, box.Advance = true, true, UnitsPerEm
	return &box
}

// Width returns the width of text at a font size of 1.
func (f *Face) Width(text string) float64 {
	units := 0
	for _, r := range text {
		units += f.Glyph(r).Advance
	}
	return float64(units) / UnitsPerEm
}

// Clean makes text fit for one line in any back end: valid UTF-8, accents
// composed, plain spaces for all white space, and no control characters.
func Clean(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case r == '\u2011': // a hyphen that does not break
			return '-'
		case unicode.In(r, unicode.Cc, unicode.Cf) || r == '\ufffe' || r == '\uffff':
			return -1
		}
		return r
	}, text))
}
