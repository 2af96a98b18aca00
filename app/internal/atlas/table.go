package atlas

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/io/table"
)

// columns says where a table keeps each fact; -1 where it does not.
type columns struct {
	name, network, hemisphere, label int
	centre                           [3]int
}

// readTable reads a region table, a list of names or a list of coordinates.
func readTable(path string, data []byte) ([]Region, []string, error) {
	t, err := table.Decode(path, data)
	if err == nil && !slices.ContainsFunc(t.Header, func(name string) bool { return name != "0" && isNumber(name) }) {
		if c := namedColumns(t); c.known() {
			return c.regions(t)
		}
	}
	if t, err = table.DecodeRows(path, data); err != nil {
		return nil, nil, err
	}
	if c := guessColumns(t); c.known() {
		return c.regions(t)
	}
	names, err := table.DecodeLabels(path, data)
	if err != nil {
		return nil, nil, fmt.Errorf("%w. A region table has a row for each region, and a header with any of name, network, hemisphere, x, y, z", err)
	}
	regions := make([]Region, len(names))
	for i, name := range names {
		regions[i].Name = name
	}
	return regions, nil, nil
}

func (c columns) known() bool {
	return max(c.name, c.network, c.hemisphere, c.label, c.centre[0], c.centre[1], c.centre[2]) >= 0
}

func cells(t *table.Table, at int) []string {
	if at < 0 {
		return make([]string, len(t.Rows))
	}
	column := slices.Clone(t.Column(at))
	for i, cell := range column {
		if table.Missing(cell) {
			column[i] = ""
		}
	}
	return column
}

func (c columns) regions(t *table.Table) ([]Region, []string, error) {
	regions, notes := make([]Region, len(t.Rows)), slices.Clone(t.Notes)
	names, networks, hemispheres := cells(t, c.name), c.networks(t), cells(t, c.hemisphere)
	notes = append(notes, mergeSpellings(networks)...)
	var strange []string
	for i := range regions {
		side := sideWords[strings.TrimSuffix(strings.Join(words(hemispheres[i]), ""), "hemisphere")]
		if side == "" && hemispheres[i] != "" && !slices.Contains(strange, hemispheres[i]) && len(strange) < 5 {
			strange = append(strange, hemispheres[i])
		}
		regions[i] = Region{Name: names[i], Network: networks[i], Hemisphere: side}
	}
	if strange != nil {
		notes = append(notes, fmt.Sprintf("the hemispheres %q are neither left nor right; names and coordinates decide for those regions", strange))
	}
	if err := errors.Join(c.place(t, regions), c.number(t, regions)); err != nil {
		return nil, nil, err
	}
	if c.label >= 0 && len(regions) > 1 && regions[0].Label == 0 {
		if background.MatchString(regions[0].Name) {
			return regions[1:], append(notes, fmt.Sprintf("label 0 (%s) is the background, not a region", regions[0].Name)), nil
		}
		for i := range regions {
			regions[i].Label = 0 // the column counts rows from 0, so it holds no labels
		}
	}
	return regions, notes, nil
}

// mergeSpellings gives networks that differ only in case, width or punctuation
// their commonest spelling, so that a slip of typing does not become a network.
func mergeSpellings(networks []string) (notes []string) {
	uses, usual := map[string]int{}, map[string]string{}
	plain := func(name string) string {
		return cmp.Or(strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || strings.ContainsRune("._,;", r) {
				return -1
			}
			return unicode.ToLower(r)
		}, norm.NFKC.String(name)), name)
	}
	for _, name := range networks {
		if uses[name]++; uses[name] > uses[usual[plain(name)]] || usual[plain(name)] == "" {
			usual[plain(name)] = name
		}
	}
	for i, name := range networks {
		// Numbers such as 1.1 and 11 differ by more than a slip.
		if to := usual[plain(name)]; to != name && !isNumber(name) {
			if note := fmt.Sprintf("the network %q was taken to be %q", name, to); !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
			networks[i] = to
		}
	}
	return notes
}

// networks names the numbers in a column of Yeo networks.
func (c columns) networks(t *table.Table) []string {
	networks := cells(t, c.network)
	if c.network < 0 || t.Header == nil || !strings.Contains(strings.ToLower(t.Header[c.network]), "yeo") {
		return networks
	}
	numbers, _ := t.Numbers(c.network)
	of := len(yeo7)
	if strings.Contains(t.Header[c.network], "17") || slices.Contains(numbers, 17) {
		of = len(yeo17)
	}
	for i, number := range numbers {
		if name := yeoName(of, int(number)); name != "" {
			networks[i] = name
		}
	}
	return networks
}

func (c columns) place(t *table.Table, regions []Region) error {
	if slices.Max(c.centre[:]) < 0 {
		return nil
	}
	if absent := slices.Index(c.centre[:], -1); absent >= 0 {
		return fmt.Errorf("%s: expected the columns x, y and z together, but %c is missing; add it or remove the others", t.Path, "xyz"[absent])
	}
	for i := range regions {
		regions[i].Placed = true
	}
	for axis, at := range c.centre {
		values, err := t.Numbers(at)
		if err != nil {
			return err
		}
		for i, v := range values {
			regions[i].Centre[axis] = v
		}
	}
	return nil
}

func (c columns) number(t *table.Table, regions []Region) error {
	if c.label < 0 {
		return nil
	}
	values, err := t.Numbers(c.label)
	for i, v := range values {
		regions[i].Label = roundLabel(v)
	}
	return err
}

// roundLabel mends labels that were stored as floats, such as 7014.9999.
func roundLabel(v float64) int {
	if !(math.Abs(v) <= math.MaxInt32) {
		return 0
	}
	return int(math.Round(v))
}

// vertexLabels reads a list with a whole number for every vertex of the left
// hemisphere and then of the right, as the ENIGMA Toolbox keeps its atlases.
func vertexLabels(data []byte) []int {
	const fewestVertices = 2 * 642
	var labels []int
	distinct := map[int]bool{}
	for line := range strings.Lines(string(data)) {
		v, err := strconv.ParseFloat(strings.TrimSpace(line), 64)
		if err != nil || v != math.Round(v) {
			return nil
		}
		labels, distinct[roundLabel(v)] = append(labels, roundLabel(v)), true
	}
	if len(labels) < fewestVertices || len(labels)%2 == 1 || 2*len(distinct) > len(labels) {
		return nil
	}
	return labels
}
