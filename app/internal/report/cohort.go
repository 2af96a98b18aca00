package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

const mostLevels = 12

// cohortTables describes each column of the scans. One that is the same in all
// of a subject's scans, such as age, counts each subject once.
func cohortTables(scans *results.Table) []shownTable {
	subjects := scans.Texts("subject")
	summary := results.NewTable("Column", "Counted over", "Values")
	for _, column := range scans.Columns {
		values, unit := scans.Texts(column), "scans"
		if each, ok := perSubject(subjects, values); ok {
			values, unit = each, "subjects"
		}
		if description := describe(values); column != "subject" && description != "" {
			summary.Add(column, fmt.Sprintf("%d %s", len(values), unit), description)
		}
	}
	if len(summary.Rows) == 0 {
		return nil
	}
	return []shownTable{tableOf("", "", summary, len(summary.Rows))}
}

func perSubject(subjects, values []string) (each []string, ok bool) {
	first := map[string]string{}
	for i, subject := range subjects {
		if value, seen := first[subject]; !seen {
			first[subject], each = values[i], append(each, values[i])
		} else if value != values[i] {
			return nil, false
		}
	}
	return each, true
}

// describe returns "" for a column, such as file names, that no summary suits.
func describe(values []string) string {
	var levels []string
	var numbers []float64
	counts, missing := map[string]int{}, 0
	for _, value := range values {
		if value == "" {
			missing++
			continue
		}
		if counts[value]++; counts[value] == 1 {
			levels = append(levels, value)
		}
		if v, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(v, 0) {
			numbers = append(numbers, v)
		}
	}
	var parts []string
	switch {
	case len(numbers)+missing == len(values) && len(levels) > 3:
		mean, sd := stat.MeanStdDev(numbers, nil)
		parts = []string{fmt.Sprintf("mean %s, SD %s, from %s to %s", render.FormatNumber(mean), render.FormatNumber(sd),
			render.FormatNumber(slices.Min(numbers)), render.FormatNumber(slices.Max(numbers)))}
	case len(levels) == 0 || len(levels) > mostLevels:
		return ""
	default:
		for _, level := range levels {
			parts = append(parts, fmt.Sprintf("%s: %d", level, counts[level]))
		}
	}
	if missing > 0 {
		parts = append(parts, fmt.Sprintf("missing: %d", missing))
	}
	return strings.Join(parts, "; ")
}

func cohortSize(folder *results.Folder) string {
	subjects := folder.Scans.Texts("subject")
	each, _ := perSubject(subjects, subjects)
	return fmt.Sprintf("Subjects: %d. Scans: %d. Regions or networks: %d.", len(each), len(subjects), len(folder.Regions))
}
