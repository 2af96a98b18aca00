package discover

import (
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/table"
)

// kind is what a file that holds no scan could be for.
type kind int

const (
	noUse       kind = iota
	peopleTable      // has a header, and perhaps a column of subjects
	scansTable
	regionTable
	textList
	numberList // a few columns with no header: coordinates or a design matrix
	templateImage
	mapImage // one 3D map, perhaps of a template's folder
	maskImage
	labelImage
	surface
)

// role is the column of the scans table that an array belongs in.
type role string

const (
	fcRole         role = "fc"
	seriesRole     role = "timeseries"
	boldRole       role = "bold"
	scRole         role = "sc"
	tractogramRole role = "tractogram"
)

// content is what a file holds.
type content struct {
	arrays []*scanArray
	kind   kind
	// reason says why it is of no use; damaged, that it could not be read.
	reason    string
	damaged   bool
	simulated bool

	table   *table.Table
	regions []atlas.Region // of a region table, or centres beside the arrays
	maps    int            // in an image
	texts   []string       // of a list
	numbers [][]float64    // by rows
	columns []designColumn // a value for each layer of a stack
	ids     []string       // a text for each layer of a stack
}

// scanArray is a variable that holds one scan, or a stack of them.
type scanArray struct {
	role     role
	doubtful bool   // neither the values nor the name made the role plain
	variable string // as it goes after #; "" for the only one
	// hint is the variable's name even where it need not be written.
	hint          string
	rows, columns int // of a matrix; a row of edges counts as its square
	layers        int // 0 unless it is a stack
	inner         int // layers for each subject, in a 4D stack
	dense         bool
	values        values
}

// values is what is kept of an array's first matrix.
type values struct {
	// samples are the first few edges; for a series, one each way round.
	samples                  [][]float64
	likeLengths, likeWeights bool
	likeR                    bool // a diagonal of 1, and nothing past 1
	byColumn                 bool // a row of edges that runs down the columns
}

func (c content) roles() string {
	return fmt.Sprint(lists.Map(c.arrays, func(a *scanArray) string { return string(a.role) + a.variable }))
}

// likeness is equal for files that need not all be read.
func (c content) likeness() string {
	sizes := lists.Map(c.arrays, func(a *scanArray) [2]int { return [2]int{min(a.rows, a.columns), a.layers} })
	return fmt.Sprint(c.kind, c.reason, c.roles(), sizes)
}

func (c content) withoutValues() content {
	copied := content{kind: noUse, reason: c.whyUnused(), arrays: slices.Clone(c.arrays)}
	if c.kind == mapImage {
		copied.kind = mapImage
	}
	for i, a := range c.arrays {
		bare := *a
		bare.values.samples, copied.arrays[i] = nil, &bare
	}
	return copied
}

func (c content) whyUnused() string {
	if c.reason != "" {
		return c.reason
	}
	return [...]string{
		noUse:         "not a matrix, time series, image or table that Braid uses",
		peopleTable:   "a table whose rows are not these subjects or regions",
		scansTable:    "a scans table; the files were searched instead",
		regionTable:   "a table of other regions than the scans have",
		textList:      "text that lists neither these regions nor these subjects",
		numberList:    "a few columns of numbers, not a matrix or time series",
		templateImage: "network maps, which only BOLD images need",
		mapImage:      "a single 3D volume, not a BOLD series",
		maskImage:     "a mask, which only BOLD images need",
		labelImage:    "an atlas of other regions than the scans have",
		surface:       "a surface that is not needed",
	}[c.kind]
}
