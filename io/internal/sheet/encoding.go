package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// ErrNotText is the error for bytes that are neither text nor a workbook.
var ErrNotText = errors.New("expected text or an .xlsx workbook, found another kind of file")

const sniffed = 4096

// decodeText returns data as UTF-8 with \n line ends, without copying where
// it is that already.
func decodeText(data []byte) (text string, notes []string, err error) {
	if wide := wideEncoding(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", nil, ErrNotText
		}
	}
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	if isBinary(data[:min(len(data), sniffed)]) {
		return "", nil, ErrNotText
	}
	text = strings.TrimSuffix(unsafe.String(unsafe.SliceData(data), len(data)), "\x1a")
	if strings.Contains(text, "\r") {
		for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
			text = strings.ReplaceAll(text, end, "\n")
		}
	}
	if !utf8.ValidString(text) {
		decoded, name := fromCodePage(text)
		notes = append(notes, fmt.Sprintf("line %d is not UTF-8, so the file was read as %s; if names look wrong, save it as UTF-8", firstInvalidLine(text), name))
		text = decoded
	}
	return text, notes, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their byte-order mark, or by
// the zero bytes that go with ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	head := data[:min(len(data), sniffed)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	halfZero := func(i int) bool { return zeros[i] > len(head)/4 && zeros[1-i] <= len(head)/50 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), halfZero(1):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), halfZero(0):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// isBinary allows the few control characters that exports leave in text.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < '\t' || (b > '\r' && b < 0x1a) {
			controls++
		}
	}
	return controls > 1+len(head)/50
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// tidy drops what a person cannot see in a cell, and composes accents, so
// that texts which look alike are equal.
func tidy(cell string) string {
	if !strings.ContainsFunc(cell, func(r rune) bool { return r < ' ' || r > '~' }) {
		return strings.TrimSpace(cell)
	}
	cell = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r == '\uFEFF', r == '\u200B', r == '\u200E', r == '\u200F':
			return -1
		}
		return r
	}, colourCode.ReplaceAllString(cell, ""))
	return norm.NFC.String(strings.TrimSpace(cell))
}
