package report

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/app/figures"
)

func citations(references []figures.Reference) []string {
	lines := make([]string, len(references))
	for i, r := range references {
		authors := strings.Replace(strings.Join(r.Authors, "; "), "; others", " et al.", 1)
		lines[i] = fmt.Sprintf("%s (%d). %s. %s", authors, r.Year, r.Title, strings.TrimSpace(r.Journal+" "+r.Volume))
		if r.Pages != "" {
			lines[i] += ", " + r.Pages
		}
		lines[i] += "."
		if r.DOI != "" {
			lines[i] += " doi:" + r.DOI
		}
	}
	return lines
}

var latex = strings.NewReplacer("&", `\&`, "%", `\%`, "#", `\#`, "–", "--")

func bibTeX(references []figures.Reference) string {
	var entries strings.Builder
	used := map[string]bool{}
	for _, r := range references {
		key := citationKey(r)
		for suffix := 'b'; used[key]; suffix++ {
			key = citationKey(r) + string(suffix)
		}
		used[key] = true
		fmt.Fprintf(&entries, "@article{%s,\n", key)
		for _, field := range [][2]string{
			{"author", strings.Join(r.Authors, " and ")}, {"title", "{" + r.Title + "}"}, {"journal", r.Journal},
			{"year", fmt.Sprint(r.Year)}, {"volume", r.Volume}, {"pages", r.Pages}, {"doi", r.DOI},
		} {
			if field[1] != "" {
				fmt.Fprintf(&entries, "  %s = {%s},\n", field[0], latex.Replace(field[1]))
			}
		}
		entries.WriteString("}\n\n")
	}
	return strings.TrimSpace(entries.String())
}

// citationKey is the first author's family name in plain letters, and the year.
func citationKey(r figures.Reference) string {
	family, _, _ := strings.Cut(strings.Join(r.Authors, ","), ",")
	return strings.Map(func(letter rune) rune {
		if letter > unicode.MaxASCII || !unicode.IsLetter(letter) {
			return -1
		}
		return unicode.ToLower(letter)
	}, norm.NFD.String(family)) + fmt.Sprint(r.Year)
}
