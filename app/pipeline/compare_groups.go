package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
)

// onlyConditionSetting is shared by the methods that set groups of scans against each other.
var onlyConditionSetting = setting.Setting{
	Key: "condition", Label: "Only this condition", Kind: setting.Level, LevelOf: "condition", Unset: "all conditions", Advanced: true,
	Help: "Use only the scans of one condition, as when patients and controls are compared at rest.",
}

// usualBaselines are the names that people give to what they compare against.
var usualBaselines = []string{"rest", "resting", "rest1", "baseline", "control", "controls", "ctrl", "ctl", "con", "hc", "cn", "nc", "healthy", "placebo", "sham", "pre", "no", "0"}

const mostFixes = 4

// chooser resolves a method's settings that name columns and their values,
// and gathers what is wrong with them.
type chooser struct {
	*task
	scans    []int // of the cohort, that are in play
	problems []study.Problem
}

// newChooser starts from the scans that onlyConditionSetting admits.
func newChooser(t *task) *chooser {
	c := &chooser{task: t}
	for scan := range t.Cohort.Scans {
		c.scans = append(c.scans, scan)
	}
	if c.Values.IsSet("condition") {
		conditions := c.values("condition")
		if only, ok := c.level("condition", "condition", distinctValues(conditions)); ok {
			c.scans = slices.DeleteFunc(c.scans, func(scan int) bool { return conditions[scan] != only })
		}
	}
	return c
}

func (c *chooser) add(p study.Problem, fixes ...study.Fix) {
	p.Fixes = fixes
	c.problems = append(c.problems, p)
}

func (c *chooser) note(format string, args ...any) {
	c.add(study.Problem{Severity: study.Note, Message: fmt.Sprintf(format, args...)})
}

// offer returns a fix for each of the first few values that a setting could take.
func (c *chooser) offer(key string, values []string) (fixes []study.Fix) {
	for _, value := range values[:min(len(values), mostFixes)] {
		fixes = append(fixes, study.SetFix("Use "+value, c.Values.Section().Name, key, value))
	}
	return fixes
}

// values returns a column for the scans in play; all missing if there is none.
func (c *chooser) values(name string) []string {
	values := make([]string, len(c.scans))
	if column, ok := c.Cohort.Column(name); ok {
		for i, scan := range c.scans {
			values[i] = column[scan]
		}
	}
	return values
}

// varying returns the column that a setting names, if it has two values or more.
// If not, it offers the columns of groups, and those of numbers if they will do.
func (c *chooser) varying(key string, numbersToo bool) (values, levels []string) {
	name := c.Values.Text(key)
	values = c.values(name)
	if levels = distinctValues(values); len(levels) > 1 {
		c.checkSpelling(name, levels)
		return values, levels
	}
	found := fmt.Sprintf("no scan has a value for %q", name)
	if _, ok := c.Cohort.Column(name); !ok {
		found = fmt.Sprintf("the study has no column %q", name)
	} else if len(levels) == 1 {
		found = fmt.Sprintf("every scan has %s = %s", name, levels[0])
	}
	others := slices.DeleteFunc(slices.Clone(c.Cohort.Columns), func(other string) bool {
		levels := distinctValues(c.values(other))
		groups := len(levels) <= min(20, len(c.scans)/3)
		return other == "subject" || len(levels) < 2 || !groups && (!numbersToo || !allNumbers(levels))
	})
	slices.SortStableFunc(others, func(a, b string) int { return len(distinctValues(c.values(a))) - len(distinctValues(c.values(b))) })
	advice := "Add a column that says which group or condition each scan is in."
	if len(others) > 0 {
		advice = fmt.Sprintf("Set %s to one of: %s.", key, someOf(others))
	}
	c.add(refusal("There is nothing to compare: %s. %s", found, advice), c.offer(key, others)...)
	return nil, nil
}

func (c *chooser) checkSpelling(column string, levels []string) {
	spelled := map[string]string{}
	for _, level := range levels {
		if other, ok := spelled[strings.ToLower(level)]; ok {
			c.add(caution("%s has both %q and %q, which count as different groups. Spell them alike if they are one.", column, other, level))
		}
		spelled[strings.ToLower(level)] = level
	}
}

// level returns the value of a column that a setting names.
func (c *chooser) level(key, column string, levels []string) (string, bool) {
	wanted := c.Values.Text(key)
	if level, ok := levelNamed(wanted, levels); ok {
		return level, true
	}
	c.add(refusal("%s: expected a value of the %s column (%s), found %q.", key, column, someOf(levels), wanted), c.offer(key, levels)...)
	return "", false
}

// baseline is level, but if the setting is unset it chooses and says so.
func (c *chooser) baseline(key, column string, levels []string) (string, bool) {
	if c.Values.IsSet(key) {
		return c.level(key, column, levels)
	}
	chosen := levels[0]
	if allNumbers(levels) {
		chosen = slices.MinFunc(levels, compareAsNumbers)
	}
	for _, usual := range slices.Backward(usualBaselines) {
		if level, ok := levelNamed(usual, levels); ok {
			chosen = level
		}
	}
	c.note("%s = %s is taken as the %s. Set %s to choose another.", column, chosen, key, key)
	return chosen, true
}

// subjectsOf names the subjects of some of the scans in play.
func (c *chooser) subjectsOf(places []int) string {
	var subjects []string
	for _, place := range places {
		subjects = append(subjects, c.Cohort.Scans[c.scans[place]].Subject)
	}
	return someOf(distinctValues(subjects))
}

// keep leaves in play the scans at the places that it is true of, and cautions
// about the others.
func (c *chooser) keep(wanted func(place int) bool, why string) {
	var kept, dropped []int
	for place, scan := range c.scans {
		if wanted(place) {
			kept = append(kept, scan)
		} else {
			dropped = append(dropped, place)
		}
	}
	if dropped != nil {
		c.add(caution("%d of %d scans are left out, as %s: those of %s.", len(dropped), len(c.scans), why, c.subjectsOf(dropped)))
	}
	c.scans = kept
}

func levelNamed(wanted string, levels []string) (string, bool) {
	at := slices.Index(levels, wanted)
	if at < 0 {
		at = slices.IndexFunc(levels, func(level string) bool {
			return strings.EqualFold(level, wanted) || allNumbers([]string{level, wanted}) && compareAsNumbers(level, wanted) == 0
		})
	}
	if at < 0 {
		return "", false
	}
	return levels[at], true
}

func distinctValues(values []string) []string {
	return lists.Given(lists.Distinct(values))
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func allNumbers(texts []string) bool { return lists.All(texts, isNumber) }

func compareAsNumbers(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	return cmp.Compare(x, y)
}
