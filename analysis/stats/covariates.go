package stats

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

const (
	// dependent is the share of its length that rounding leaves of a column
	// which others explain.
	dependent = 1e-9
	// entangled is the share of the variable's variance which, if the covariates
	// explain it, leaves the test a fifth of its information.
	entangled = 0.8
)

// regressors are a covariate's columns of the design matrix.
type regressors struct {
	name    string
	columns [][]float64
}

// code turns the covariates into numbers, but for those that are at fault or
// play no part.
func (m Model) code(d *Design, said *remarks) []regressors {
	var scans []int
	for _, cell := range d.Cells {
		scans = append(scans, cell.Scans...)
	}
	var coded []regressors
	for _, c := range m.Covariates {
		fault := Remark{Covariate: c.Name}
		var present []string
		for _, scan := range scans {
			if c.Values[scan] == "" {
				fault.Scans = append(fault.Scans, scan)
			}
			present = append(present, c.Values[scan])
		}
		_, levels := Codes(present)
		switch {
		case scans == nil:
		case strings.EqualFold(c.Name, m.Variable.Name):
			said.add(Remark{Covariate: c.Name}, "%s is both the variable tested and a covariate, so the two are confounded. Remove it from the covariates.", c.Name)
		case d.Within && d.fixedInSubjects(c):
			said.add(Remark{Gravity: Aside, Covariate: c.Name}, "The covariate %s never changes within a subject, so it cancels in a within-subject test.", c.Name)
		case fault.Scans != nil:
			said.add(fault, "The covariate %s is missing for %s. Fill it in, exclude those scans, or remove the covariate.", c.Name, m.name(fault.Scans))
		case len(levels) == 1:
			said.add(fault, "The covariate %s is %s for everyone, so it cannot be adjusted for. Remove it.", c.Name, levels[0])
		default:
			coded = append(coded, regressors{c.Name, m.columnsOf(d, c, levels, said)})
		}
	}
	return coded
}

func (d *Design) fixedInSubjects(c Column) bool {
	for _, row := range d.rows {
		cells := d.Cells[row.first:][:len(row.weights)]
		for _, cell := range cells {
			if slices.ContainsFunc(cell.Scans, func(scan int) bool { return c.Values[scan] != c.Values[cells[0].Scans[0]] }) {
				return false
			}
		}
	}
	return true
}

func (m Model) columnsOf(d *Design, c Column, levels []string, said *remarks) (columns [][]float64) {
	add := func(of func(string) float64) {
		columns = append(columns, d.column(func(cell Cell) (mean float64) {
			for _, scan := range cell.Scans {
				mean += of(c.Values[scan])
			}
			return mean / float64(len(cell.Scans))
		}))
	}
	words := slices.DeleteFunc(slices.Clone(levels), func(text string) bool { _, ok := number(text); return ok })
	switch {
	case len(words) == 0:
		add(func(text string) float64 { v, _ := number(text); return v })
	case len(levels) > 4*len(words):
		// One slip in a column of ages must not make every age a category.
		scan := slices.Index(c.Values, words[0])
		said.add(Remark{Covariate: c.Name, Scans: []int{scan}}, "The covariate %s: expected a number, found %q for %s. Correct it.", c.Name, words[0], m.Subjects[scan])
	case len(levels) > d.Subjects-2 && len(levels) > 2:
		said.add(Remark{Covariate: c.Name}, "The covariate %s is text with %d different values, too many for %d subjects. Remove it.", c.Name, len(levels), d.Subjects)
	default:
		for _, level := range levels[1:] {
			add(func(text string) float64 {
				if text == level {
					return 1
				}
				return 0
			})
		}
	}
	return columns
}

// factorise makes the design orthonormal, naming what makes it rank-deficient.
func (m Model) factorise(d *Design, covariates []regressors, said *remarks) {
	var constant [][]float64
	if !d.Within {
		constant = extend(nil, d.column(func(Cell) float64 { return 1 }))
	}
	d.nuisance = constant
	for _, c := range covariates {
		wider := extend(d.nuisance, c.columns...)
		switch {
		case len(wider) > len(d.nuisance):
			d.nuisance, d.Adjusted = wider, append(d.Adjusted, c.name)
		case len(extend(constant, c.columns...)) == len(constant):
			said.add(Remark{Gravity: Aside, Covariate: c.name}, "The covariate %s is balanced: it averages to the same for everyone, and needs no adjusting for.", c.name)
		default:
			said.add(Remark{Covariate: c.name}, "The covariate %s says nothing that %s does not, so the design is rank-deficient. Remove one of them.", c.name, strings.Join(d.Adjusted, " with "))
		}
	}
	if d.DF = d.Subjects - len(d.nuisance) - 1; d.DF < 1 {
		said.add(Remark{}, "Too few subjects: %d cannot support %s and the covariates %s. Use fewer covariates.", d.Subjects, m.Variable.Name, strings.Join(d.Adjusted, ", "))
		return
	}
	variable := d.column(func(cell Cell) float64 { return cell.Value })
	if len(extend(constant, variable)) == len(constant) {
		said.add(Remark{}, "%s is the same for everyone, so there is nothing to test. Choose another variable.", m.Variable.Name)
		return
	}
	variable = without(constant, variable)
	m.checkConfounding(d, variable, constant, covariates, said)
	d.effect = without(d.nuisance, variable)
	d.spread = floats.Norm(d.effect, 2)
	floats.Scale(1/d.spread, d.effect)
}

func (m Model) checkConfounding(d *Design, variable []float64, constant [][]float64, covariates []regressors, said *remarks) {
	explained := func(basis [][]float64) float64 {
		left := without(basis, variable)
		return 1 - floats.Dot(left, left)/floats.Dot(variable, variable)
	}
	all := explained(d.nuisance)
	if all < entangled {
		return
	}
	worst, most := "", -1.0
	for _, c := range covariates {
		if share := explained(extend(constant, c.columns...)); share > most {
			worst, most = c.name, share
		}
	}
	culprit := "The covariate " + worst + " is"
	if most < entangled || all > 1-dependent && most <= 1-dependent {
		culprit = "The covariates " + strings.Join(d.Adjusted, ", ") + " together are"
	}
	if all > 1-dependent {
		said.add(Remark{Covariate: worst}, "%s confounded with %s: the one follows exactly from the other, so their effects cannot be told apart. Remove %s from the covariates, and report that it may explain any result.",
			culprit, m.Variable.Name, worst)
		return
	}
	said.add(Remark{Gravity: Caution, Covariate: worst}, "%s nearly confounded with %s (%.0f%% of its variance), which leaves the test little power.", culprit, m.Variable.Name, 100*all)
}

// extend returns an orthonormal basis with whichever columns add to it.
func extend(basis [][]float64, columns ...[]float64) [][]float64 {
	basis = slices.Clip(basis)
	for _, column := range columns {
		left := without(basis, column)
		if length := floats.Norm(left, 2); length > dependent*floats.Norm(column, 2) {
			floats.Scale(1/length, left)
			basis = append(basis, left)
		}
	}
	return basis
}

// without returns a column's residual on an orthonormal basis. The second pass
// removes what rounding left in the first.
func without(basis [][]float64, column []float64) []float64 {
	left := slices.Clone(column)
	for range 2 {
		for _, q := range basis {
			floats.AddScaled(left, -floats.Dot(q, left), q)
		}
	}
	return left
}
