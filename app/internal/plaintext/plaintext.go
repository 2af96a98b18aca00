// Package plaintext keeps users' text from acting as a formula or a path.
package plaintext

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Cell puts an apostrophe before text that a spreadsheet would run as a
// formula. Numbers pass unchanged. FromCell undoes it.
func Cell(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// FromCell returns the text that Cell was given.
func FromCell(cell string) string {
	if strings.HasPrefix(cell, "'") && looksLikeFormula(cell) {
		return cell[1:]
	}
	return cell
}

func looksLikeFormula(text string) bool {
	bare := strings.TrimLeft(text, "'")
	if len(bare) < 2 || !strings.ContainsAny(bare[:1], "=+-@\t\r") {
		return false
	}
	_, err := strconv.ParseFloat(bare, 64)
	return err != nil
}

const longestName = 60 // characters, of up to four bytes each

var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)

// FileName returns text as one path element that is legal on every system.
func FileName(text string) string {
	letters := []rune(text)
	letters = letters[:min(len(letters), longestName)]
	for i, r := range letters {
		inside := i > 0 && i < len(letters)-1
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && r != '-' && (r != '.' || !inside) {
			letters[i] = '_'
		}
	}
	name := string(letters)
	if name == "" || name[0] == '-' || windowsDevice.MatchString(name) {
		return "_" + name
	}
	return name
}

// FileNames applies FileName, and numbers the names that would collide, also
// on disks that ignore case.
func FileNames(texts []string) []string {
	names, taken := make([]string, len(texts)), map[string]bool{}
	for i, text := range texts {
		names[i] = FileName(text)
		for n := 2; taken[strings.ToLower(names[i])]; n++ {
			names[i] = FileName(text) + "-" + strconv.Itoa(n)
		}
		taken[strings.ToLower(names[i])] = true
	}
	return names
}
