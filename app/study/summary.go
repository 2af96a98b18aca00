package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/app/internal/lists"
)

const mostLevels = 12

func levelsOf(values []string) []string {
	return lists.Distinct(lists.Given(values))
}

// Groupings returns the columns that split the cohort into a few groups, the likeliest first.
func (c *Cohort) Groupings() []string {
	names := lists.Filter(c.Columns, func(name string) bool {
		values := c.columns[columnKey(name)]
		levels := len(levelsOf(values))
		if allNumbers(values) && levels > 2 && (levels > 4 || 3*levels > len(values)) {
			return false
		}
		return name != SubjectColumn && levels >= 2 && levels <= mostLevels && levels < len(values)
	})
	rank := func(name string) int {
		switch key := columnKey(name); {
		case strings.Contains(key, "group"), strings.Contains(key, "diagnosis"), key == "dx":
			return 0
		case key == ConditionColumn:
			return 1
		}
		return 2
	}
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return names
}

// Summary returns the cohort table of a paper, its header first: a column for
// each level of by, which may be "", and one for everyone. Numbers are given as
// mean (SD) and texts as counts, over subjects where a subject has one value.
func (c *Cohort) Summary(by string) [][]string {
	everyone := make([]int, len(c.Scans))
	for i := range everyone {
		everyone[i] = i
	}
	header, groups := []string{""}, [][]int{}
	if levels, ok := c.columns[columnKey(by)]; ok && len(levelsOf(levels)) > 0 {
		groups = lists.GroupBy(everyone, func(i int) string { return levels[i] })
		for _, group := range groups {
			if header = append(header, levels[group[0]]); levels[group[0]] == "" {
				header[len(header)-1] = "(none)"
			}
		}
	}
	header, groups = append(header, "All"), append(groups, everyone)
	rows := [][]string{header}
	add := func(label string, cell func(group []int) string) {
		rows = append(rows, append([]string{label}, lists.Map(groups, cell)...))
	}
	add("Subjects", func(group []int) string {
		return strconv.Itoa(len(lists.GroupBy(group, func(i int) string { return c.Scans[i].Subject })))
	})
	add("Scans", func(group []int) string { return strconv.Itoa(len(group)) })
	for _, name := range c.Columns {
		if name != SubjectColumn && columnKey(name) != columnKey(by) {
			c.summarise(name, add)
		}
	}
	return rows
}

func (c *Cohort) summarise(name string, add func(label string, cell func(group []int) string)) {
	column := c.columns[columnKey(name)]
	valuesOf := func(group []int) []string {
		once := lists.GroupBy(group, func(i int) [2]string { return [2]string{c.Scans[i].Subject, column[i]} })
		return lists.Map(once, func(same []int) string { return column[same[0]] })
	}
	addCount := func(label, level string) {
		add(name+": "+label, func(group []int) string {
			return strconv.Itoa(len(lists.Filter(valuesOf(group), func(v string) bool { return v == level })))
		})
	}
	switch levels := levelsOf(column); {
	case len(levels) > 2 && allNumbers(levels):
		add(name+", mean (SD)", func(group []int) string { return meanAndSD(valuesOf(group)) })
	case len(levels) == 0 || len(levels) > mostLevels:
		return
	default:
		slices.Sort(levels)
		for _, level := range levels {
			addCount(level, level)
		}
	}
	if slices.Contains(column, "") {
		addCount("missing", "")
	}
}

func meanAndSD(cells []string) string {
	var values []float64
	for _, cell := range cells {
		if v, err := strconv.ParseFloat(cell, 64); err == nil {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return ""
	}
	if len(values) == 1 {
		return strconv.FormatFloat(values[0], 'g', 4, 64)
	}
	mean, sd := stat.MeanStdDev(values, nil)
	decimals := 1
	for shown := sd; shown > 0 && shown < 1 && decimals < 6; shown *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f (%.*f)", decimals, mean, decimals, sd)
}
