package atlas

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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

// firstColumn returns the first of the named columns that suits.
func firstColumn(t *table.Table, suits func(int) bool, names ...string) int {
	for _, name := range names {
		if at := t.Index(name); at >= 0 && suits(at) {
			return at
		}
	}
	return -1
}

func namedColumns(t *table.Table) columns {
	numeric := func(at int) bool { return isNumeric(t, at) }
	textual := func(at int) bool { return !numeric(at) }
	always := func(int) bool { return true }
	names := []string{
		"name", "region name", "roi name", "label name", "node name", "parcel name", "area name", "structure name", "names",
		"region", "roi", "label", "labels", "node", "parcel", "area", "structure", "regions", "rois", "brain region",
		"region label", "roi label", "node label", "parcel label", "full name", "long name", "abbreviation", "abbr", "cifti label",
	}
	c := columns{
		name: firstColumn(t, textual, names...),
		label: firstColumn(t, numeric, "label", "label value", "roi label", "label id", "index", "id", "roi id", "region id", "parcel id",
			"node id", "value", "intensity", "code", "number", "no", "roi", "region", "parcel", "node"),
		hemisphere: firstColumn(t, always, "hemisphere", "hemi", "hem", "side", "lr", "l/r", "laterality"),
		network: firstColumn(t, always, "network", "network name", "network label", "networks", "rsn", "yeo", "yeo7", "community yeo",
			"system", "functional system", "domain", "module", "community"),
	}
	for axis, letter := range []string{"x", "y", "z"} {
		var spellings []string
		for _, with := range []string{"mni", "", "mm", "(mm)", "(mni)", "coord", "coordinate", "cog", "centroid", "centre", "center", "com", "pos", "mni coord"} {
			spellings = append(spellings, letter+with, with+letter)
		}
		c.centre[axis] = firstColumn(t, always, spellings...)
	}
	if ras := [3]int{t.Index("r"), t.Index("a"), t.Index("s")}; c.centre[0] < 0 && slices.Min(ras[:]) >= 0 {
		c.centre = ras
	}
	for _, part := range []string{"network", "yeo"} {
		// Only in a known header: the first of a list of Schaefer names has the word too.
		if c.network < 0 && c.known() {
			c.network = slices.IndexFunc(t.Header, func(h string) bool { return strings.Contains(strings.ToLower(h), part) })
		}
	}
	if c.name < 0 && c.known() && t.Header[0] == "" && textual(0) {
		c.name = 0 // R's and pandas' row names
	}
	return c
}

func isNumeric(t *table.Table, at int) bool {
	values, err := t.Numbers(at)
	return err == nil && slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) })
}

// guessColumns reads a table without a known header from which columns hold
// numbers (n) and which text (t).
func guessColumns(t *table.Table) columns {
	c := columns{-1, -1, -1, -1, [3]int{-1, -1, -1}}
	if len(t.Rows) < 2 || slices.ContainsFunc(t.Rows[1:], func(row []string) bool { return len(row) != len(t.Rows[1]) }) {
		return c
	}
	body := *t
	body.Rows, body.Lines = t.Rows[1:], t.Lines[1:]
	kinds := columnKinds(&body)
	if len(t.Rows[0]) != len(kinds) || columnKinds(t) != kinds {
		body.Notes = append(body.Notes, fmt.Sprintf("line %d was taken for a header, and the columns told apart by what they hold", t.Lines[0]))
		*t = body
	}
	switch {
	case kinds == "nnn":
		c.centre = [3]int{0, 1, 2}
	case kinds == "nnnn":
		c.label, c.centre = 0, [3]int{1, 2, 3}
	case kinds == "tnnn" || kinds == "tnnnt":
		c.name, c.centre = 0, [3]int{1, 2, 3}
	case kinds == "nnnt" || kinds == "nnntt":
		c.name, c.centre = 3, [3]int{0, 1, 2}
	case kinds == "nnnnnt":
		c.name, c.centre = 5, [3]int{0, 1, 2}
	case kinds == "ntnnn" && hasNegative(t, 2): // else red, green and blue
		c.label, c.name, c.centre = 0, 1, [3]int{2, 3, 4}
	case strings.HasPrefix(kinds, "nt") && (!strings.HasPrefix(kinds, "ntt") || distinct(t.Column(1))):
		c.label, c.name = 0, 1
	case kinds == "tn" && distinct(t.Column(0)) && distinct(t.Column(1)): // else a name with a space
		c.label, c.name = 1, 0
	}
	if len(kinds) == 5 && kinds[4] == 't' && c.centre[0] >= 0 {
		c.network = 4
	}
	return c
}

func columnKinds(t *table.Table) string {
	kinds := ""
	for at := range t.Rows[len(t.Rows)-1] {
		kinds += map[bool]string{true: "n", false: "t"}[isNumeric(t, at)]
	}
	return kinds
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func distinct(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
}

func hasNegative(t *table.Table, at int) bool {
	values, _ := t.Numbers(at)
	return slices.ContainsFunc(values, func(v float64) bool { return v < 0 })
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
