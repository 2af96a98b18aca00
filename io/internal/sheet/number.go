package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

var (
	spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?", "#NULL!"}
	missingWords      = []string{"", "n/a", "na", "n.a.", "nan", "-nan", "+nan", "null", "<na>", ".", "-", "--", "–", "—", "?", "-nan(ind)", "-1.#ind", "1.#qnan"}
	infinityWords     = []string{"inf", "infinity", "∞", "1.#inf"}

	dashes = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‒", "-", "’", "'")

	// Digits in threes or, as in India, in twos before the last three.
	groupedDigits = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:,\d{2})+,\d{3}|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+)$`)
)

// Missing reports whether a cell stands for no value.
func Missing(cell string) bool {
	return len(cell) < 10 && (slices.Contains(missingWords, strings.ToLower(cell)) || slices.Contains(spreadsheetErrors, cell))
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell string) bool {
	value, ok := Lenient(cell)
	return ok && !math.IsNaN(value)
}

// IsText reports whether a cell is neither a number nor missing.
func IsText(cell string) bool {
	_, ok := Lenient(cell)
	return !ok
}

// Lenient reads a cell with whichever decimal mark fits, the point first. It
// serves to tell what a cell is; values are read with a Style.
func Lenient(cell string) (float64, bool) {
	if value, ok := point.Number(cell); ok || !strings.ContainsAny(cell, ".,，．") {
		return value, ok
	}
	return comma.Number(cell)
}

// Style says which of point and comma is the decimal mark. The other may
// stand between thousands.
type Style struct{ mark byte }

var point, comma = Style{'.'}, Style{','}

// Number reads a cell. A missing value is NaN.
func (s Style) Number(cell string) (float64, bool) {
	if value, end := scanPlain(cell, 0, s.mark); end == len(cell) {
		return value, true
	}
	if Missing(cell) || cell == "None" {
		return math.NaN(), true
	}
	const longest = 400
	if len(cell) > longest {
		return 0, false
	}
	digits, sign := unsigned(cell)
	if slices.Contains(infinityWords, strings.ToLower(digits)) {
		return math.Inf(int(sign)), true
	}
	if digits == "" || (digits[0]-'0' > 9 && digits[0] != s.mark) {
		return 0, false
	}
	whole, _, _ := strings.Cut(digits, string(s.mark))
	if groupedDigits.MatchString(whole) {
		digits = Key(whole) + digits[len(whole):]
	}
	if strings.Contains(digits, string(s.mark)) { // Fortran's exponent; but 1d2 is more likely a name
		digits = strings.Replace(strings.ToLower(digits), "d", "e", 1)
	}
	value, end := scanPlain(digits, 0, s.mark)
	return sign * value, end == len(digits)
}

// unsigned takes the sign off a number, wherever and however it is written.
func unsigned(cell string) (digits string, sign float64) {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
		cell = dashes.Replace(width.Fold.String(cell))
	}
	switch {
	case strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")"):
		return cell[1 : len(cell)-1], -1
	case strings.HasPrefix(cell, "-"):
		return strings.TrimLeft(cell[1:], " "), -1
	case strings.HasSuffix(cell, "-"):
		return cell[:len(cell)-1], -1
	}
	return strings.TrimPrefix(cell, "+"), 1
}

// Expected says what a cell that Number refused should have been.
func (s Style) Expected(cell string) string {
	switch {
	case !IsNumber(cell):
		return "expected a number, found " + Quote(cell) + "; correct it, or write n/a for a missing value"
	case s == point:
		return "expected a decimal point as in the other numbers, found " + Quote(cell) + "; use one decimal mark throughout"
	}
	return "expected a decimal comma as in the other numbers, found " + Quote(cell) + "; use one decimal mark throughout"
}
