package pipeline

import (
	"strings"
	"testing"

	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
)

// requestFor opens and loads a study, with settings given as KEY=VALUE of the
// method's section or as SECTION.KEY=VALUE. Out is a new folder.
func requestFor(t testing.TB, method, studyPath string, settings ...string) (*Method, Request) {
	t.Helper()
	m, err := MethodNamed(method)
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Open(studyPath, Sections())
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range settings {
		key, value, _ := strings.Cut(text, "=")
		section, name, dotted := strings.Cut(key, ".")
		if !dotted {
			section, name = method, key
		}
		if err := s.Section(section).Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	cohort, err := study.Load(t.Context(), s, func(_, _ int) {})
	if err != nil {
		t.Fatal(err)
	}
	return m, Request{Study: s, Cohort: cohort, Out: t.TempDir()}
}

// mustRun runs a method as requestFor describes, and opens its results.
func mustRun(t testing.TB, method, studyPath string, settings ...string) *results.Folder {
	t.Helper()
	m, request := requestFor(t, method, studyPath, settings...)
	outcome, err := m.Run(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	folder, err := results.Open(outcome.Dir)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}
