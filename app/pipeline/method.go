// Package pipeline takes a study through a method to a results folder, with
// progress, cancelling and resuming.
package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
)

// Method is an analysis that can be run on a study.
type Method struct {
	// Name is its word on the command line, and its section of the study file.
	Name     string
	Title    string
	Question string // which question it answers, in one sentence
	Settings []setting.Setting

	order int // its place among the methods
	// check names all that stands in a run's way, at once. It is called only
	// for a cohort without errors, and often: keep it quick.
	check func(context.Context, *task) []study.Problem
	// memory estimates the bytes that a run needs beyond the loaded cohort.
	memory func(*task) int64
	// usesSC, if set, says whether a run uses the SC between regions, given any.
	usesSC func(*task) bool
	// inputs, if set, lists the files that a run reads besides the cohort's.
	inputs func(*task) []string
	// streamed, if set, lists the large files that only the run's steps read.
	// A method that has them can be sharded.
	streamed func(*task) []string
	run      func(context.Context, *job) error
}

// task is what a method is asked to do.
type task struct {
	Study  *study.Study
	Cohort *study.Cohort
	Values *setting.Values // the method's own section
}

var methods []*Method

// register is called from the init function of each method's file.
func register(m *Method) {
	methods = append(methods, m)
	slices.SortFunc(methods, func(a, b *Method) int { return a.order - b.order })
}

// Methods returns every method. They must not be changed.
func Methods() []*Method { return slices.Clone(methods) }

// MethodNamed returns the method with a name.
func MethodNamed(name string) (*Method, error) {
	names := make([]string, len(methods))
	for i, m := range methods {
		if m.Name == name {
			return m, nil
		}
		names[i] = m.Name
	}
	return nil, fmt.Errorf("expected a method among %s, found %q; did you mean %q?", strings.Join(names, ", "), name, setting.Nearest(name, names))
}

// Sections returns the methods' settings, as package study takes them.
func Sections() []setting.Section {
	sections := make([]setting.Section, len(methods))
	for i, m := range methods {
		sections[i] = setting.Section{Name: m.Name, Settings: m.Settings}
	}
	return sections
}

// seedSetting is the same for every method that draws random numbers.
var seedSetting = setting.Setting{
	Key: "seed", Label: "Random seed", Kind: setting.Whole, Default: "1", Min: 0, Max: 1<<32 - 1, Advanced: true,
	Help: "The same seed gives the same results. Try another to see how much a result owes to chance.",
}
