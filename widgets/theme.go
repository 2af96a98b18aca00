// Package widgets holds the window's Fyne widgets. They know nothing of studies
// or methods, and like all of Fyne they are used from the UI thread only.
package widgets

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// Theme is Braid's look. The zero value follows the desktop's light or dark mode.
type Theme struct {
	// Variant, if not nil, overrides the desktop's choice.
	Variant *fyne.ThemeVariant
}

// Roles that Fyne has no name for borrow one whose colour they share, so that
// the widgets also draw under another theme.
const (
	surfaceColour = theme.ColorNameMenuBackground
	mutedColour   = theme.ColorNamePlaceHolder
)

// palette gives each colour as 0xRRGGBBAA, for light and for dark.
var palette = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground:          {0xf4f6f8ff, 0x1a1e23ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x23282fff},
	theme.ColorNameOverlayBackground:   {0xfbfcfdff, 0x20252bff},
	theme.ColorNameHeaderBackground:    {0xe9edf1ff, 0x14171bff},
	theme.ColorNameForeground:          {0x1d2730ff, 0xe6eaeeff},
	theme.ColorNamePlaceHolder:         {0x5a6773ff, 0x9ba7b3ff},
	theme.ColorNameDisabled:            {0x8d98a3ff, 0x6c7783ff},
	theme.ColorNamePrimary:             {0x14698cff, 0x62b8dbff},
	theme.ColorNameHyperlink:           {0x14698cff, 0x62b8dbff},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0c1a21ff},
	theme.ColorNameButton:              {0xe2e8edff, 0x333b44ff},
	theme.ColorNameDisabledButton:      {0xebeff2ff, 0x272d34ff},
	theme.ColorNameInputBackground:     {0xecf0f4ff, 0x2c333bff},
	theme.ColorNameInputBorder:         {0xa3afbaff, 0x5d6874ff},
	theme.ColorNameSeparator:           {0xdbe1e6ff, 0x323942ff},
	theme.ColorNameSelection:           {0x14698c2a, 0x62b8db38},
	theme.ColorNameFocus:               {0x2e9bc955, 0x62b8db55},
	theme.ColorNameHover:               {0x14304012, 0xffffff12},
	theme.ColorNameShadow:              {0x10202c34, 0x00000080},
	theme.ColorNameScrollBar:           {0x5a677380, 0x9ba7b380},
	theme.ColorNameScrollBarBackground: {0x5a677314, 0x9ba7b314},
	theme.ColorNameError:               {0xb3261eff, 0xf2948cff},
	theme.ColorNameWarning:             {0x8f5a00ff, 0xe8b75aff},
	theme.ColorNameSuccess:             {0x1c7243ff, 0x74c995ff},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:            13,
	theme.SizeNameCaptionText:     11.5,
	theme.SizeNameSubHeadingText:  15,
	theme.SizeNameHeadingText:     20,
	theme.SizeNameInlineIcon:      18,
	theme.SizeNameInnerPadding:    6,
	theme.SizeNameInputRadius:     5,
	theme.SizeNameSelectionRadius: 5,
	theme.SizeNameScrollBar:       10,
	theme.SizeNameScrollBarSmall:  4,
}

// Color implements fyne.Theme.
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	if t.Variant != nil {
		variant = *t.Variant
	}
	pair, ok := palette[name]
	if !ok {
		return theme.DefaultTheme().Color(name, variant)
	}
	c := pair[0]
	if variant == theme.VariantDark {
		c = pair[1]
	}
	colour := color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low byte of 95% of this alpha,
		// which for 0xffff leaves them nearly invisible. This one is as opaque to the eye.
		r, g, b, _ := colour.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff80}
	}
	return colour
}

// Font implements fyne.Theme.
func (Theme) Font(style fyne.TextStyle) fyne.Resource { return theme.DefaultTheme().Font(style) }

// Icon implements fyne.Theme.
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }

// Size implements fyne.Theme.
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// Tone says how a text or a row should strike the reader.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Muted
	Good
	Warning
	Bad
)

func (t Tone) colourName() fyne.ThemeColorName {
	return [...]fyne.ThemeColorName{
		theme.ColorNameForeground, mutedColour, theme.ColorNameSuccess, theme.ColorNameWarning, theme.ColorNameError,
	}[t]
}

func (t Tone) colour() color.Color { return theme.Color(t.colourName()) }

// icon repeats the tone as a shape, for those who cannot tell the colours apart.
func (t Tone) icon() fyne.Resource {
	shape := [...]fyne.Resource{theme.InfoIcon(), theme.InfoIcon(), theme.ConfirmIcon(), theme.WarningIcon(), theme.ErrorIcon()}[t]
	return theme.NewColoredResource(shape, t.colourName())
}
