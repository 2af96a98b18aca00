package study

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
)

// checkDuplicates finds scans with the same numbers, whatever their files are called.
func (l *loader) checkDuplicates(context.Context) {
	type content struct {
		digest uint64
		isSC   bool
	}
	var functional, structural []string
	var rows, copies []int
	whole := l.read(func(s *source) bool { return s.Range.Missing < s.Edges.Len() })
	for _, same := range lists.GroupBy(whole, func(s *source) content { return content{s.Digest, isSC(s)} }) {
		names := strings.Join(lists.Map(same[:min(len(same), 4)], func(s *source) string { return s.brief }), " = ")
		if isSC(same[0]) {
			if len(lists.GroupBy(same, func(s *source) string { return s.runs[0].subject })) > 1 {
				structural = append(structural, names)
			}
		} else if used := rowsOf(same); len(used) > 1 {
			if len(same) == 1 {
				names = fmt.Sprintf("%s, named in %d rows", names, len(used))
			}
			functional, rows, copies = append(functional, names), append(rows, used...), append(copies, used[1:]...)
		}
	}
	for _, same := range lists.GroupBy(lists.Filter(l.runs, func(r *run) bool { return r.bold != "" && r.functional == nil }), func(r *run) string { return r.bold }) {
		if used := runRows(same); len(used) > 1 {
			functional = append(functional, fmt.Sprintf("%s, named in %d rows", l.files[same[0].bold].name, len(used)))
			rows, copies = append(rows, used...), append(copies, used[1:]...)
		}
	}
	if functional != nil {
		fix := ExcludeFix(copies, "duplicate")
		fix.Label = "Exclude the copies"
		l.report(Problem{Severity: Warning, Rows: rows, Fixes: []Fix{fix},
			Message: "duplicate scans, with identical values: " + listed(functional) + ". A scan that counts twice makes results look surer than they are; correct the paths, or exclude the copies"})
	}
	if structural != nil {
		l.report(Problem{Severity: Warning, Message: "duplicate SC files, with identical values for different subjects: " + listed(structural) + "; check that this is meant"})
	}
}

// checkEmptyRegions finds rows of zeros, which is how some programs write a missing region.
func (l *loader) checkEmptyRegions(context.Context) {
	n := len(l.regions)
	emptyRegions := func(s *source) (empty []int) {
		for i := range n {
			j := 0
			for j < n && (j == i || s.Edges.At(connectome.EdgeIndex(n, i, j)) == 0) {
				j++
			}
			if j == n {
				empty = append(empty, i)
			}
		}
		return empty
	}
	holed := l.fitted(func(s *source) bool { return !isSeries(s) && emptyRegions(s) != nil })
	for _, alike := range lists.GroupBy(holed, isSC) {
		first := alike[0]
		regions := lists.Name(emptyRegions(first), 8, l.regionName)
		if len(alike) > 1 {
			regions += " in the first"
		}
		if isSC(first) {
			l.reportOn(alike, Note, "no streamline reaches "+regions)
		} else {
			l.reportOn(alike, Warning, "every correlation is exactly 0 for "+regions+". If that stands for missing data, write NaN there so that it can be dropped, or exclude the scan",
				ExcludeFix(rowsOf(alike), "a region of zeros"))
		}
	}
}

var confoundName = regexp.MustCompile(`(?i)^(global.?signal|csf|white.?matter|framewise.?displacement|(std.?)?dvars|(trans|rot).?[xyz]|[at].?comp.?cor.?\d+)$`)

// checkConfounds finds nuisance signals that were saved beside the regions' own.
func (l *loader) checkConfounds(functional []*source) {
	var names []string
	for _, r := range l.regions {
		if confoundName.MatchString(r.Name) {
			names = append(names, r.Name)
		}
	}
	if names != nil && l.study.Regions == "" {
		l.reportOn(functional, Warning, "columns that look like confounds count as regions: "+listed(names)+"; remove them, or give a regions table that names only the regions",
			regionsFix("Choose a regions table…"))
	}
}

// checkMissingCodes finds numbers such as -999 that lie far from the rest of their column.
func (l *loader) checkMissingCodes() {
	const far = 4
	var found []string
	for _, name := range l.cohort.Columns {
		code, least, largest := 0.0, 0.0, 0.0
		for _, cell := range l.cohort.columns[columnKey(name)] {
			if v, err := strconv.ParseFloat(cell, 64); slices.Contains([]float64{-99, -999, -9999, 999, 9999}, v) {
				code = v
			} else if err == nil {
				least, largest = min(least, v), max(largest, math.Abs(v))
			}
		}
		if columnKey(name) != SubjectColumn && largest > 0 && (math.Abs(code) > far*largest || code < 0 && least == 0) {
			found = append(found, fmt.Sprintf("%s (%g)", name, code))
		}
	}
	if found != nil {
		l.report(Problem{Severity: Warning, File: l.study.Participants,
			Message: "these columns hold what looks like a code for a missing value, which would count as a number: " + listed(found) + "; write n/a instead in any that you analyse"})
	}
}
