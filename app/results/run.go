// Package results writes and reads a results folder, the only thing between
// computing and looking. A folder is complete once it holds run.json.
package results

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
)

const (
	format  = 1
	runFile = "run.json"
)

// Run is the content of run.json.
type Run struct {
	Format    int       `json:"format"`
	Method    string    `json:"method"`
	Version   string    `json:"program_version"`
	Finished  time.Time `json:"finished"`
	Simulated bool      `json:"simulated"`
	// Study is the study file, relative to the results folder where possible.
	Study string `json:"study"`
	// Settings holds every value used, defaults included, by section and key.
	Settings map[string]map[string]json.RawMessage `json:"settings"`
	Inputs   []Input                               `json:"inputs"`
	// Fingerprint digests the inputs and settings: equal ones give equal results.
	Fingerprint string   `json:"fingerprint"`
	Excluded    []string `json:"excluded"`
	// Preparation says, in sentences for a paper, how the files became connectomes.
	Preparation []string `json:"preparation"`
	Notes       []string `json:"notes"`
	Warnings    []string `json:"warnings"`
	// Findings are the results in plain words.
	Findings []string `json:"findings"`
	// Facts are single numbers that captions quote.
	Facts map[string]float64 `json:"facts"`
	Files []string           `json:"files"`
}

// Setting returns a value as text, a list joined by ", ", or "" if it was
// unset. Key is one of the method's, or SECTION.KEY.
func (r *Run) Setting(key string) string {
	var text string
	if json.Unmarshal(r.stored(key), &text) == nil {
		return text
	}
	var items []string
	if json.Unmarshal(r.stored(key), &items) == nil {
		return strings.Join(items, ", ")
	}
	return string(r.stored(key))
}

// Number returns a numeric setting, or 0 if it was unset.
func (r *Run) Number(key string) float64 {
	var v float64
	_ = json.Unmarshal(r.stored(key), &v) // unset stays 0
	return v
}

func (r *Run) stored(key string) json.RawMessage {
	if section, name, ok := strings.Cut(key, "."); ok {
		return r.Settings[section][name]
	}
	return r.Settings[r.Method][key]
}

// SettingKeys returns the settings that have a value, as SECTION.KEY, sorted.
func (r *Run) SettingKeys() []string {
	var keys []string
	for section, values := range r.Settings {
		for key := range maps.Keys(values) {
			keys = append(keys, section+"."+key)
		}
	}
	slices.Sort(keys)
	return keys
}

// Difference is a setting on which two runs differ.
type Difference struct{ Key, A, B string }

// Differences lists what differs between two runs: settings, then inputs.
func Differences(a, b *Run) []Difference {
	keys := append(a.SettingKeys(), b.SettingKeys()...)
	slices.Sort(keys)
	var found []Difference
	for _, key := range slices.Compact(keys) {
		if a.Setting(key) != b.Setting(key) {
			found = append(found, Difference{key, a.Setting(key), b.Setting(key)})
		}
	}
	if !slices.Equal(a.Excluded, b.Excluded) {
		found = append(found, Difference{"excluded scans", strings.Join(a.Excluded, "; "), strings.Join(b.Excluded, "; ")})
	}
	if onlyA, onlyB := inputsOnlyIn(a, b), inputsOnlyIn(b, a); onlyA+onlyB > 0 {
		found = append(found, Difference{"input files not in the other run", fmt.Sprint(onlyA), fmt.Sprint(onlyB)})
	}
	return found
}

func inputsOnlyIn(a, b *Run) int {
	inB := map[string]bool{}
	for _, input := range b.Inputs {
		inB[input.Hash] = true
	}
	count := 0
	for _, input := range a.Inputs {
		if !inB[input.Hash] {
			count++
		}
	}
	return count
}
