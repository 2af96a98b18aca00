package bold

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/io/table"
)

// domainLine is a line of NeuroMark's text file, such as "AU, 6, 7".
var domainLine = regexp.MustCompile(`^([^,]*[^,\s0-9][^,]*)((?:,\s*[0-9]+\s*)+),?$`)

// ReadNames reads what the maps of a template are called: NeuroMark's list of
// domains, a table with name and domain columns, or a name a line. Either result
// is nil if the file does not give it.
func ReadNames(path string, maps int) (names, domains []string, err error) {
	content, err := numbers.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if lines := domainLines(string(content)); lines != nil {
		domains, err = assignDomains(lines, maps)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w; use the text file that came with this template", path, err)
		}
		return nil, domains, nil
	}
	if rows, err := table.Decode(path, content); err == nil {
		if at := rows.Index("name", "label"); at >= 0 {
			names = rows.Column(at)
		}
		if at := rows.Index("domain", "network"); at >= 0 {
			domains = rows.Column(at)
		}
	}
	if names == nil && domains == nil {
		if names, err = table.DecodeLabels(path, content); err != nil {
			return nil, nil, err
		}
	}
	if found := cmp.Or(len(names), len(domains)); found != maps {
		return nil, nil, fmt.Errorf("%s: expected a name for each of the template's %d maps, found %d", path, maps, found)
	}
	return names, domains, nil
}

// domainLines returns each line's domain and numbers, or nil if any line has
// another form.
func domainLines(text string) (lines [][]string) {
	for _, line := range strings.FieldsFunc(strings.TrimPrefix(text, "\ufeff"), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		match := domainLine.FindStringSubmatch(line)
		if match == nil {
			return nil
		}
		lines = append(lines, append([]string{strings.TrimSpace(match[1])}, digits.FindAllString(match[2], -1)...))
	}
	return lines
}

func assignDomains(lines [][]string, maps int) ([]string, error) {
	domains := make([]string, maps)
	for _, line := range lines {
		for _, text := range line[1:] {
			number, err := strconv.Atoi(text)
			if err != nil || number < 1 || number > maps {
				return nil, fmt.Errorf("domain %s lists map %s, but the template has maps 1 to %d", line[0], text, maps)
			}
			if domains[number-1] != "" {
				return nil, fmt.Errorf("map %d is listed under both %s and %s", number, domains[number-1], line[0])
			}
			domains[number-1] = line[0]
		}
	}
	if at := slices.Index(domains, ""); at >= 0 {
		return nil, fmt.Errorf("map %d of the template's %d is in no domain", at+1, maps)
	}
	return domains, nil
}
