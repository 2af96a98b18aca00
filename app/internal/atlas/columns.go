package atlas

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/io/table"
)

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
