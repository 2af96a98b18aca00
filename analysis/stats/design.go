package stats

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Column is a column of a table, a value a scan. A missing value is "".
type Column struct {
	Name   string
	Values []string
}

// Model is a question put to a table of scans.
type Model struct {
	Subjects []string
	Variable Column
	// With a Reference and a Level, the test is of Level minus Reference, and
	// scans with other values are left out. Without them, it is of the slope on
	// a numeric Variable. Scans that lack the variable are always left out.
	Reference, Level string
	// A covariate of numbers is taken as it is, and one of text is dummy-coded.
	Covariates []Column
}

// Cell is the scans of one subject at one value of the variable. They are averaged.
type Cell struct {
	Subject string
	Value   float64 // 0 for the reference and 1 for the level, or the number
	Scans   []int
}

// Design is a linear model with one observation for each subject, so that
// repeated scans never count as independent. If the variable differs between
// subjects, that is the subject's mean. If it differs within them, it is the
// subject's own contrast: for two conditions, the difference of a paired test.
type Design struct {
	Cells    []Cell // by subject, then by value
	Within   bool   // whether the test is within subjects
	Subjects int
	DF       int      // of the residuals
	Adjusted []string // the covariates that are in the model

	slope    bool
	rows     []observation
	nuisance [][]float64 // orthonormal; between subjects the first is the constant
	effect   []float64   // the variable without the nuisance, of unit length
	spread   float64     // its length before that
}

// observation is a weighted sum of cells.
type observation struct {
	first   int
	weights []float64
}

// Gravity says what a Remark means for a test.
type Gravity int

// The gravities, gravest first.
const (
	Fatal Gravity = iota
	Caution
	Aside
)

// Remark is something about a design that its user must know.
type Remark struct {
	Gravity   Gravity
	Text      string
	Covariate string // the covariate at fault, if one is
	Scans     []int  // the scans at fault, if some are
}

type remarks []Remark

func (r *remarks) add(about Remark, format string, args ...any) {
	about.Text = fmt.Sprintf(format, args...)
	*r = append(*r, about)
}

func (r remarks) fatal() bool {
	return slices.ContainsFunc(r, func(remark Remark) bool { return remark.Gravity == Fatal })
}

const (
	fewestSubjects = 3
	smallGroup     = 10
)

// Design builds the model. It returns nil if any remark is fatal.
func (m Model) Design() (*Design, []Remark) {
	var said remarks
	d := &Design{slope: m.Reference == "" && m.Level == ""}
	subjects := m.cells(d.slope, &said)
	if said.fatal() {
		return nil, said
	}
	for _, cells := range m.pair(d, subjects, &said) {
		d.observe(cells)
	}
	m.checkSize(d, &said)
	covariates := m.code(d, &said)
	if !said.fatal() {
		m.factorise(d, covariates, &said)
	}
	if said.fatal() {
		return nil, said
	}
	return d, said
}

// cells returns each subject's cells.
func (m Model) cells(slope bool, said *remarks) [][]Cell {
	codes, names := Codes(m.Subjects)
	subjects := make([][]Cell, len(names))
	var lacking []int
	for scan, text := range m.Variable.Values {
		value, numeric := number(text)
		switch {
		case text == "":
			lacking = append(lacking, scan)
			continue
		case slope && !numeric:
			said.add(Remark{}, "%s: expected a number, found %q for %s. Correct it, or name a reference group.", m.Variable.Name, text, m.Subjects[scan])
			return nil
		case slope:
		case text == m.Reference:
			value = 0
		case text == m.Level:
			value = 1
		default:
			continue
		}
		own := &subjects[codes[scan]]
		at := 0
		for at < len(*own) && (*own)[at].Value < value {
			at++
		}
		if at == len(*own) || (*own)[at].Value != value {
			*own = slices.Insert(*own, at, Cell{Subject: m.Subjects[scan], Value: value})
		}
		(*own)[at].Scans = append((*own)[at].Scans, scan)
	}
	if lacking != nil {
		said.add(Remark{Gravity: Caution, Scans: lacking}, "%s is missing for %s; those scans are left out.", m.Variable.Name, m.name(lacking))
	}
	return slices.DeleteFunc(subjects, func(cells []Cell) bool { return cells == nil })
}

// pair decides whether the test is within subjects, and returns those it uses.
func (m Model) pair(d *Design, subjects [][]Cell, said *remarks) [][]Cell {
	var varying [][]Cell
	var single []int
	for _, cells := range subjects {
		if len(cells) > 1 {
			varying = append(varying, cells)
		} else {
			single = append(single, cells[0].Scans...)
		}
	}
	// A score that moved in a few people, as age does between visits, still asks about people.
	if d.Within = len(varying) > 0 && (!d.slope || 2*len(varying) > len(subjects)); !d.Within {
		if varying != nil {
			said.add(Remark{Gravity: Aside}, "%s changes between the scans of %d of %d subjects; each subject's mean is used.", m.Variable.Name, len(varying), len(subjects))
		}
		for i, cells := range subjects {
			subjects[i] = []Cell{merge(cells)}
		}
		return subjects
	}
	if single != nil {
		said.add(Remark{Gravity: Caution, Scans: single}, "The test is within subjects, since %s differs between the scans of %d of %d. Left out for having one value only: %s.",
			m.Variable.Name, len(varying), len(subjects), m.name(single))
	}
	return varying
}

func merge(cells []Cell) Cell {
	if len(cells) == 1 {
		return cells[0]
	}
	merged := Cell{Subject: cells[0].Subject}
	for _, cell := range cells {
		merged.Value += cell.Value * float64(len(cell.Scans))
		merged.Scans = append(merged.Scans, cell.Scans...)
	}
	merged.Value /= float64(len(merged.Scans))
	return merged
}

// observe adds a subject. Within subjects the weights follow the centred
// variable and have length √2, which makes two conditions -1 and +1.
func (d *Design) observe(cells []Cell) {
	weights := []float64{1}
	if d.Within {
		weights = make([]float64, len(cells))
		var mean, squares float64
		for _, cell := range cells {
			mean += cell.Value / float64(len(cells))
		}
		for i, cell := range cells {
			weights[i] = cell.Value - mean
			squares += weights[i] * weights[i]
		}
		for i := range weights {
			weights[i] /= math.Sqrt(squares / 2)
		}
	}
	d.rows = append(d.rows, observation{len(d.Cells), weights})
	d.Cells = append(d.Cells, cells...)
	d.Subjects++
}

// column turns a value for each cell into one for each subject.
func (d *Design) column(of func(Cell) float64) []float64 {
	column := make([]float64, len(d.rows))
	for i, row := range d.rows {
		for k, weight := range row.weights {
			column[i] += weight * of(d.Cells[row.first+k])
		}
	}
	return column
}

func (m Model) checkSize(d *Design, said *remarks) {
	check := func(size int, what string) {
		switch {
		case size < fewestSubjects:
			said.add(Remark{}, "Too few subjects %s: expected at least %d, found %d. A group this small cannot be tested.", what, fewestSubjects, size)
		case size < smallGroup:
			said.add(Remark{Gravity: Caution}, "Only %d subjects %s: a group this small shows only very large effects, and overstates those it shows.", size, what)
		}
	}
	switch {
	case d.slope && d.Within:
		check(d.Subjects, "have several values of "+m.Variable.Name)
	case d.slope:
		check(d.Subjects, "have a value of "+m.Variable.Name)
	case d.Within:
		check(d.Subjects, fmt.Sprintf("have both %s and %s", m.Reference, m.Level))
	default:
		var sizes [2]int
		for _, cell := range d.Cells {
			sizes[int(cell.Value)]++
		}
		check(sizes[0], fmt.Sprintf("have %s = %s", m.Variable.Name, m.Reference))
		check(sizes[1], fmt.Sprintf("have %s = %s", m.Variable.Name, m.Level))
	}
}

// name lists the subjects of some scans.
func (m Model) name(scans []int) string {
	const most = 12
	var subjects []string
	for _, scan := range scans {
		subjects = append(subjects, m.Subjects[scan])
	}
	if _, subjects = Codes(subjects); len(subjects) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(subjects[:most], ", "), len(subjects)-most)
	}
	return strings.Join(subjects, ", ")
}

func number(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}
