package discover

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
	"github.com/braid/braid/io/table"
)

// nameStackedSubjects takes the IDs of a stack's layers from a list or table of the same length.
func (p *planner) nameStackedSubjects() {
	subjects := lists.GroupBy(p.scans, subjectOf)
	if !p.scans[0].positional {
		return
	}
	for _, f := range p.files {
		var ids []string
		switch named := wordsOf(f.base()).hasAny(subjectListWords); {
		case f.kind == peopleTable && f.table.Index(subject.Headings...) >= 0:
			ids = f.table.Column(f.table.Index(subject.Headings...))
		case f.kind == textList && named:
			ids = f.texts
		case f.kind == numberList && named && len(f.numbers[0]) == 1:
			ids = lists.Map(f.numbers, func(row []float64) string { return spell(row[0]) })
		}
		if len(ids) != len(subjects) || len(lists.Distinct(lists.Given(ids))) != len(ids) {
			continue
		}
		if p.ask("ids", fmt.Sprintf("The stack has no IDs. Are its matrices in the order of %s?", f.name), []string{"yes", "no: number them"}) == 1 {
			p.reasons[f] = "its rows are not in the stack's order"
			return
		}
		for i, own := range subjects {
			for _, it := range own {
				it.subject = ids[i]
			}
		}
		p.used[f] = f.kind != peopleTable
		return
	}
}

func (p *planner) takeParticipants() {
	subjects := lists.Distinct(p.column("subject"))
	matches := map[*file]int{}
	tables := p.holding(peopleTable, func(f *file) bool {
		if key := subject.Column(f.table, subjects); key >= 0 && p.reasons[f] == "" {
			matches[f] = subject.Matches(f.table, key, subjects)
		}
		// A table that matches nobody is taken if its name says so: the check then shows the IDs.
		return matches[f] > 0 && len(f.table.Header) > 1 || strings.HasPrefix(f.base(), "participants.") && p.reasons[f] == ""
	})
	standing := func(f *file) int {
		points := 0
		if wordsOf(f.base()).hasAny(vocabularyOf("participants phenotypic demographics")) {
			points++
		}
		if 2*matches[f] > len(subjects) {
			points += 2
		}
		return points
	}
	slices.SortStableFunc(tables, func(a, b *file) int { return standing(b) - standing(a) })
	tables = lists.Filter(tables, func(f *file) bool { return standing(f) >= min(2, standing(tables[0])) })
	if chosen := p.pick("participants", "Which table describes the participants?", tables); chosen != nil {
		p.Participants, p.people = chosen.path, chosen.table
		p.say("Participants: %s, which has %d of the %d subjects.", chosen.name, matches[chosen], len(subjects))
		if chosen.table.Index(p.groupColumn) >= 0 {
			p.Columns = slices.DeleteFunc(p.Columns, func(name string) bool { return name == p.groupColumn })
		}
		return
	}
	p.takeDesign()
}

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

// takeTable prefers a scans table that lies among the files, since it knows more than their names.
func (p *planner) takeTable() {
	for _, f := range p.holding(scansTable, func(f *file) bool { return firstFileExists(f.table) }) {
		choices := []string{"use that table", "go by the files' names"}
		if len(p.scans) == 0 {
			choices = choices[:1]
		} else if len(f.table.Rows) < len(p.scans) {
			slices.Reverse(choices)
		}
		if choices[p.ask("table", fmt.Sprintf("%s already lists %s. Is it to be used?", f.name, lists.Count(len(f.table.Rows), "scan")), choices)] != "use that table" {
			return
		}
		p.Table, p.used[f] = f.path, true
		p.Taken = slices.Insert(p.Taken[min(1, len(p.Taken)):], 0, fmt.Sprintf("%s, as %s lists them.", lists.Count(len(f.table.Rows), "scan"), f.name))
		return
	}
}

func firstFileExists(t *table.Table) bool {
	cell, _, _ := strings.Cut(t.Column(t.Index("fc", "timeseries", "bold"))[0], "#")
	return exists(filepath.Join(filepath.Dir(t.Path), strings.ReplaceAll(cell, `\`, "/"))) || filepath.IsAbs(cell) && exists(cell)
}

// chooseContrast points the methods at the groups when there are no conditions, and the reverse.
func (p *planner) chooseContrast() {
	group := ""
	if slices.Contains(p.Columns, "group") {
		group = "group"
	} else if p.people != nil {
		if at := p.people.Index("group", "diagnosis", "dx_group", "dx"); at >= 0 && len(lists.Distinct(p.people.Column(at))) > 1 {
			group = p.people.Header[at]
		}
	}
	conditions := len(lists.Distinct(p.column("condition")))
	switch {
	case p.Table != "":
	case group == "" && conditions > 1:
		p.set("compare", "variable", "condition")
	case group != "":
		p.set("compare", "variable", group)
		if conditions == 1 {
			p.set("connica", "by", group)
			p.set("divergence", "by", group)
		}
	}
}
