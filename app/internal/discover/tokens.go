package discover

import (
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
)

// class is what a token's own spelling says about it.
type class int

const (
	unknownToken class = iota
	fillerToken
	subjectToken
	sessionToken
	runToken
	conditionToken
	groupToken
	variantToken
)

// token is a word, a number, or a prefix with its value, in a path.
type token struct {
	text    string
	class   class
	segment int  // which folder it is in, from the root
	inName  bool // in the file's name
	inArray bool // in the name of a variable or sheet
}

func (t token) key() string { return strings.ToLower(t.text) }

var (
	entityClasses = map[string]class{
		"sub": subjectToken, "ses": sessionToken, "task": conditionToken, "run": runToken, "dir": runToken, "acq": runToken, "group": groupToken,
		"atlas": variantToken, "seg": variantToken, "desc": variantToken, "stat": variantToken, "space": variantToken, "res": variantToken,
		"den": variantToken, "echo": variantToken, "rec": variantToken, "meas": variantToken, "measure": variantToken, "model": variantToken,
		"scale": variantToken, "parc": variantToken, "feature": variantToken, "part": variantToken, "hemi": variantToken,
	}
	prefixClasses = map[string]class{
		"sub": subjectToken, "subj": subjectToken, "subject": subjectToken, "participant": subjectToken,
		"ses": sessionToken, "sess": sessionToken, "session": sessionToken, "visit": sessionToken, "timepoint": sessionToken, "tp": sessionToken, "wave": sessionToken,
		"run": runToken, "cond": conditionToken, "condition": conditionToken, "group": groupToken, "grp": groupToken, "site": groupToken,
	}
	alphanumeric = regexp.MustCompile(`[\pL\pM0-9]+`)
	// ADNI's IDs have separators in them, and the NIMH archive's can spell words.
	consortiumID = regexp.MustCompile(`(sub-)?(\d{3}_S_\d{4,5}|NDAR_?[A-Z0-9]{8,11})`)
	piece        = regexp.MustCompile(`[\pL\pM]+|[0-9]+`)
)

func tokenise(name, variable string) []token {
	segments := strings.Split(name, "/")
	last := len(segments) - 1
	segments[last], _ = cutExtension(segments[last])
	var tokens []token
	for i, segment := range append(segments, variable) {
		for _, t := range tokeniseSegment(segment) {
			t.segment, t.inName, t.inArray = i, i == last, i > last
			tokens = append(tokens, t)
		}
	}
	return tokens
}

func tokeniseSegment(segment string) (tokens []token) {
	if at := consortiumID.FindStringIndex(segment); at != nil {
		return slices.Concat(tokeniseSegment(segment[:at[0]]), []token{{text: segment[at[0]:at[1]], class: subjectToken}}, tokeniseSegment(segment[at[1]:]))
	}
	spans := alphanumeric.FindAllStringIndex(segment, -1)
	for i := 0; i < len(spans); i++ {
		text := segment[spans[i][0]:spans[i][1]]
		if i+1 < len(spans) {
			lower, next := strings.ToLower(text), segment[spans[i+1][0]:spans[i+1][1]]
			joined := prefixClasses[lower]
			if !hasDigit(next) {
				joined = unknownToken
			}
			if entity := entityClasses[lower]; entity != unknownToken && segment[spans[i][1]:spans[i+1][0]] == "-" {
				joined = entity
			}
			if joined != unknownToken {
				tokens = append(tokens, token{text: segment[spans[i][0]:spans[i+1][1]], class: joined})
				i++
				continue
			}
		}
		tokens = append(tokens, splitToken(text)...)
	}
	return tokens
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// splitToken parts s01rest or fc07 at their known words, and leaves AB123X whole.
func splitToken(text string) []token {
	pieces := piece.FindAllString(text, -1)
	if len(pieces) == 1 {
		return []token{{text: text, class: classOfWord(text)}}
	}
	var tokens []token
	for i := 0; i < len(pieces); i++ {
		t := token{text: pieces[i], class: classOfWord(pieces[i])}
		prefix, numbered := prefixClasses[t.key()], i+1 < len(pieces) && !hasDigit(t.text)
		switch {
		case len(pieces) > 2 && len(t.text) == 2 && !slices.Contains([]string{"fc", "sc", "ts", "cc", "tp"}, t.key()):
			t.class = unknownToken
		case numbered && prefix != unknownToken:
			t.text, t.class = t.text+pieces[i+1], prefix
			i++
		case numbered && (t.class == variantToken && len(t.text) > 1 || t.class == conditionToken && len(pieces[i+1]) == 1):
			t.text += pieces[i+1]
			i++
		case hasDigit(t.text) && i+1 < len(pieces) && (atlasWords[strings.ToLower(pieces[i+1])] || pieces[i+1] == "mm"):
			t.text, t.class = t.text+pieces[i+1], variantToken
			i++
		case t.class == groupToken || len(t.text) < 2:
			t.class = unknownToken
		}
		if n := len(tokens); n > 0 && t.class == unknownToken && tokens[n-1].class == unknownToken {
			tokens[n-1].text += t.text
		} else {
			tokens = append(tokens, t)
		}
	}
	return tokens
}

func classOfWord(text string) class {
	lower, parts := strings.ToLower(text), wordsOf(text)
	isFiller := func(word string) bool {
		return fillerWords[word] || fcWords[word] || scWords[word] || seriesWords[word] || functionalWords[word]
	}
	switch {
	case conditionWords[lower]:
		return conditionToken
	case groupWords[lower]:
		return groupToken
	case runWords[lower]:
		return runToken
	case atlasWords[lower] || methodWords[lower] || parts.hasAny(vocabularyOfMethods):
		return variantToken
	case isFiller(lower) || len(parts) > 1 && lists.All(parts[1:], isFiller):
		return fillerToken
	}
	return unknownToken
}

// vocabularyOfMethods are the method words that count inside a longer name, as in FunImgARglobalCWF.
var vocabularyOfMethods = vocabularyOf("fisher global rglobal gsr partial")

var atlasSizes = vocabularyOf("7 17 33 60 68 82 84 90 100 116 120 125 148 160 200 246 250 264 268 300 333 360 379 400 500 600 700 800 900 1000")

// markAtlasSizes takes the 100 of schaefer_100 out of the running for a subject.
func markAtlasSizes(items []*item) {
	var sizes []*token
	for _, it := range items {
		for i := 1; i < len(it.tokens); i++ {
			if before := it.tokens[i-1]; atlasWords[before.key()] && before.segment == it.tokens[i].segment && isNumber(it.tokens[i].text) {
				sizes = append(sizes, &it.tokens[i])
			}
		}
	}
	if !slices.ContainsFunc(sizes, func(t *token) bool { return !atlasSizes[t.text] }) {
		for _, t := range sizes {
			t.class = variantToken
		}
	}
}
