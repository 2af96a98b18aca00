package ui

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/braid/braid/render"
)

// sentence turns an error's text into a sentence. A first word that is a path,
// a key or a name keeps its spelling.
func sentence(text string) string {
	if text = strings.TrimSpace(text); text == "" {
		return ""
	}
	first, _, _ := strings.Cut(text, " ")
	if !strings.ContainsFunc(first, func(r rune) bool { return !unicode.IsLower(r) }) {
		text = capital(text)
	}
	if !strings.ContainsAny(text[len(text)-1:], ".?!") {
		text += "."
	}
	return text
}

func capital(text string) string {
	runes := []rune(text)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

// readable shortens a number stored in full precision. Whatever is short
// already, such as an ID like 0050, stays as it is.
func readable(_ int, cell string) string {
	v, err := strconv.ParseFloat(cell, 64)
	switch {
	case err == nil && math.IsNaN(v):
		return "–"
	case err != nil || len(cell) <= 6 || !strings.ContainsAny(cell, ".e"):
		return cell
	default:
		return render.FormatNumber(v)
	}
}

// typedNumber reads a number as people type it; nil for empty text.
func typedNumber(text string) (*float64, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	v, err := strconv.ParseFloat(withPoint(text), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return nil, fmt.Errorf("expected a number, found %q", text)
	}
	return &v, nil
}

// withPoint accepts a true minus sign, and a decimal comma unless it could be
// one that groups thousands: 1,000 must not become 1.
func withPoint(text string) string {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	whole, decimals, found := strings.Cut(text, ",")
	if !found || len(decimals) == 3 && strings.TrimLeft(whole, "-0") != "" {
		return text
	}
	return whole + "." + decimals
}

func spellNumber(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// spellOptional leaves 0, which means "automatic", as an empty entry.
func spellOptional(v float64) string {
	if v == 0 {
		return ""
	}
	return spellNumber(v)
}
