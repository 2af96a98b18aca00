package discover

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
)

// takeDesign takes groups and covariates from a file that has a row for each scan but no IDs.
func (p *planner) takeDesign() {
	var designs []*file
	for _, f := range p.files {
		if !p.used[f] && p.designColumns(f) != nil {
			designs = append(designs, f)
		}
	}
	different := lists.GroupBy(designs, func(f *file) string { return fmt.Sprint(p.designColumns(f)) })
	chosen := p.pick("design", "Which file gives the groups and covariates?", lists.Map(different, func(same []*file) *file { return same[0] }))
	if chosen == nil {
		return
	}
	for _, f := range designs {
		p.reasons[f] = chosen.name + " was taken instead"
	}
	// Its rows follow the files as they are listed, not the subjects as they are sorted.
	order := slices.SortedStableFunc(slices.Values(p.scans), func(a, b *item) int { return naturally(a.file.name, b.file.name) })
	place := map[*item]int{}
	for i, it := range order {
		place[it] = i
	}
	var names []string
	for _, column := range p.designColumns(chosen) {
		if !slices.Contains(p.Columns, strings.ToLower(column.name)) {
			p.addColumn(column.name, func(row int) string { return column.cells[place[p.scans[row]]] })
			names = append(names, describeColumn(column))
		}
	}
	p.say("From %s, a row for each scan in order: %s. Rename the groups in the scans table if you wish.", chosen.name, strings.Join(names, "; "))
}

type designColumn struct {
	name  string
	cells []string
}

func describeColumn(c designColumn) string {
	levels := lists.GroupBy(c.cells, func(cell string) string { return cell })
	if c.name != "group" {
		return c.name
	}
	return "groups " + lists.Name(levels, 8, func(same []string) string { return fmt.Sprintf("%s (%d)", same[0], len(same)) })
}

func (p *planner) designColumns(f *file) (columns []designColumn) {
	n := len(p.scans)
	named := wordsOf(f.base()).hasAny(vocabularyOf("design designmatrix group groups covariates diagnosis dx"))
	switch {
	case n < 3:
	case f.kind == numberList && len(f.numbers) == n && (named || n != p.regions && indicators(f.numbers) > 1):
		return fromDesignMatrix(f.numbers)
	case f.kind == textList && len(f.texts) == n && (named || n != p.regions) && 2*len(lists.Distinct(f.texts)) <= n:
		return []designColumn{{"group", f.texts}}
	case f.kind == peopleTable && len(f.table.Rows) == n && f.table.Index(subject.Headings...) < 0 && (named || f.table.Index("group", "age", "sex", "diagnosis") >= 0):
		for i, name := range f.table.Header {
			if name != "" {
				columns = append(columns, designColumn{name, f.table.Column(i)})
			}
		}
	}
	return columns
}

// indicators returns how many leading columns put every row in exactly one group, or 0.
func indicators(design [][]float64) int {
	sums := make([]float64, len(design))
	for j := range design[0] {
		for i, row := range design {
			if sums[i] += row[j]; row[j] != 0 && row[j] != 1 || sums[i] > 1 {
				return 0
			}
		}
		if slices.Min(sums) == 1 {
			return j + 1
		}
	}
	return 0
}

func fromDesignMatrix(design [][]float64) (columns []designColumn) {
	first, grouped := 0, false
	if count := indicators(design); count > 1 {
		first, grouped = count, true
		columns = append(columns, designColumn{"group", lists.Map(design, func(row []float64) string { return fmt.Sprint("group", slices.Index(row, 1)+1) })})
	}
	for j := first; j < len(design[0]); j++ {
		column := designColumn{fmt.Sprint("design_", j+1), lists.Map(design, func(row []float64) string { return spell(row[j]) })}
		whole := lists.All(design, func(row []float64) bool { return row[j] == math.Round(row[j]) })
		switch levels := len(lists.Distinct(column.cells)); {
		case levels == 1:
			continue
		case !grouped && whole && (levels == 2 || len(design[0]) == 1 && levels <= 5):
			column, grouped = designColumn{"group", lists.Map(column.cells, func(cell string) string { return "group" + cell })}, true
		}
		columns = append(columns, column)
	}
	return columns
}
