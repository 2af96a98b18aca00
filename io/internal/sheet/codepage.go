package sheet

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// codePages are what Excel writes as "CSV" in other scripts. Each is known by
// what its words look like: the rarer the match by chance, the earlier.
var codePages = []struct {
	name     string
	encoding encoding.Encoding
	fits     func(raw, word string) bool
}{
	{"Cyrillic (Windows-1251)", charmap.Windows1251, func(_, word string) bool { return cyrillicWord.MatchString(word) }},
	{"Korean (Windows-949)", korean.EUCKR, func(raw, word string) bool { return isDoubleByte(raw, 0xc8) && isKorean(word) }},
	{"Chinese (GBK)", simplifiedchinese.GBK, func(raw, word string) bool { return isDoubleByte(raw, 0xf7) && hanWord.MatchString(word) }},
	{"Japanese (Shift JIS)", japanese.ShiftJIS, func(_, word string) bool { return japaneseWord.MatchString(word) }},
}

var (
	cyrillicWord = regexp.MustCompile(`^(?:[^\pL\x{80}-\x{10ffff}]|[№«»–—]|(?:[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)(?:$|[ -~»]))+$`)
	hangulWord   = regexp.MustCompile(`^[\p{Hangul} -~]+$`)
	hanWord      = regexp.MustCompile(`^[\p{Han}\pP -~]+$`)
	japaneseWord = regexp.MustCompile(`^[\p{Han}\x{3000}-\x{30ff}\x{ff01}-\x{ff5e} -~]+$`)
)

// isKorean asks for a common syllable, since most Chinese also decodes as
// Hangul, but of a rare kind.
func isKorean(word string) bool {
	const common = "가각간감강개거건검것게결경계고공과관교구국군그기나남내녀년노뇌는능니다단대도동두등라령로료류리마만매명모무문미민바반발방번병보본부분비사산상서선설성세소수스시신실심아안애약양어없에여연엽영예오외용우운울원위유은을음의이인일있자장재적전점정제조좌주중증지진질차청체초측치크타트편표피하학한해핵행험현형호화환회후"
	return hangulWord.MatchString(word) && strings.ContainsAny(word, common)
}

// isDoubleByte reports whether all bytes beyond ASCII pair up within the part
// of a code page that holds its common characters.
func isDoubleByte(raw string, lastLead byte) bool {
	for i := 0; i < len(raw); i++ {
		if raw[i] < utf8.RuneSelf {
			continue
		}
		if i++; i == len(raw) || raw[i-1] < 0xa1 || raw[i-1] > lastLead || raw[i] < 0xa1 {
			return false
		}
	}
	return true
}

// fromCodePage decodes text that is not UTF-8, and names its best guess.
func fromCodePage(text string) (decoded, name string) {
	if words := foreignWords(text); words != nil {
		for _, page := range codePages {
			decoder, fitting := page.encoding.NewDecoder(), 0
			for _, raw := range words {
				if word, err := decoder.String(raw); err == nil && page.fits(raw, word) {
					fitting++
				}
			}
			if decoded, err := decoder.String(text); err == nil && 10*fitting >= 9*len(words) {
				return decoded, page.name
			}
		}
	}
	// What is valid UTF-8 is kept, so that one stray byte spoils nothing else.
	var out strings.Builder
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		out.WriteRune(r)
		i += size
	}
	return out.String(), "Western European (Windows-1252)"
}

// foreignWords returns the first words that are not ASCII, or nil if they look
// like Latin ones, where accents are few among plain letters.
func foreignWords(text string) []string {
	const enough, longest = 200, 200
	var words []string
	high, letters := 0, 0
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\t\n \"_", r) }) {
		if len(word) > longest || !strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
			continue
		}
		for _, b := range []byte(word) {
			if b >= utf8.RuneSelf {
				high++
			} else if b|0x20 >= 'a' && b|0x20 <= 'z' {
				letters++
			}
		}
		if words = append(words, word); len(words) == enough {
			break
		}
	}
	if high < 2*len(words) || high <= letters {
		return nil
	}
	return words
}

// firstInvalidLine counts from 1.
func firstInvalidLine(text string) int {
	number := 1
	for line := range strings.Lines(text) {
		if !utf8.ValidString(line) {
			break
		}
		number++
	}
	return number
}
