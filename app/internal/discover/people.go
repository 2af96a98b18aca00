package discover

import (
	"fmt"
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

// takeCompanions makes columns of the variables that have a value for each layer of a stack.
func (p *planner) takeCompanions() {
	first := p.scans[0]
	if !lists.All(p.scans, func(it *item) bool {
		return it.file == first.file && it.layer > 0 && it.layers == first.file.arrays[0].layers
	}) {
		return
	}
	for _, column := range first.file.columns {
		name := strings.ToLower(column.name[strings.LastIndexByte(column.name, '.')+1:])
		if slices.Contains(p.Columns, name) || roleNames[role(name)] != "" {
			continue
		}
		p.addColumn(name, func(row int) string { return column.cells[p.scans[row].layer-1] })
		p.say("The column %s is the variable %s of %s.", name, column.name, first.file.name)
	}
}

// respellSubjects writes 01 as sim-01 where both the participants table and the paths do.
func (p *planner) respellSubjects(subjects []string) {
	if key := subject.Column(p.people, subjects); key >= 0 {
		matched, _ := subject.Match(subjects, lists.Distinct(p.people.Column(key)))
		for row, it := range p.scans {
			if id := matched[it.subject]; len(id) > len(it.subject) && strings.Contains(it.file.name, id) {
				p.Rows[row]["subject"] = id
			}
		}
	}
}

func (p *planner) takeParticipants() {
	p.takeCompanions()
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
		p.respellSubjects(subjects)
		p.say("Participants: %s, which has %d of the %d subjects.", chosen.name, matches[chosen], len(subjects))
		if chosen.table.Index(p.groupColumn) >= 0 {
			p.Columns = slices.DeleteFunc(p.Columns, func(name string) bool { return name == p.groupColumn })
		}
		return
	}
	p.takeDesign()
}

// takeTable prefers a scans table that lies among the files, since it knows more than their names.
func (p *planner) takeTable() {
	tables := p.holding(scansTable, func(f *file) bool { return firstFileExists(f.table) })
	if tables == nil {
		return
	}
	const use = "use that table"
	f, choices := tables[0], []string{use, "go by the files' names"}
	if len(p.scans) == 0 {
		choices = choices[:1]
	} else if len(f.table.Rows) < len(p.scans) {
		slices.Reverse(choices)
	}
	scans := lists.Count(len(f.table.Rows), "scan")
	if choices[p.ask("table", fmt.Sprintf("%s already lists %s. Is it to be used?", f.name, scans), choices)] == use {
		p.Table, p.used[f] = f.path, true
		p.Taken = slices.Insert(p.Taken[min(1, len(p.Taken)):], 0, fmt.Sprintf("%s, as %s lists them.", scans, f.name))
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
