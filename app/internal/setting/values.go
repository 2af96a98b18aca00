package setting

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
)

// Values holds what has been chosen in one section. Reading a key that the
// section does not declare is a mistake in the program, and panics.
type Values struct {
	section Section
	given   map[string]string
}

// NewValues returns a section's values, all at their defaults.
func NewValues(section Section) *Values {
	return &Values{section: section, given: map[string]string{}}
}

// Section returns the declarations.
func (v *Values) Section() Section { return v.section }

// Clone returns an independent copy.
func (v *Values) Clone() *Values { return &Values{section: v.section, given: maps.Clone(v.given)} }

// Set takes a value as a user types it. Empty text restores the default. A
// list is written a,b or ["a", "b"].
func (v *Values) Set(key, text string) error {
	declared, err := v.section.Find(key)
	if err != nil {
		return err
	}
	text = strings.TrimSpace(text)
	if text == "" {
		delete(v.given, key)
		return nil
	}
	spelled, ok := declared.canonical(text)
	if !ok {
		return fmt.Errorf("%s.%s: expected %s, found %q", v.section.Name, key, declared.Expected(), text)
	}
	v.given[key] = spelled
	return nil
}

// SetList sets a list, whose items may hold commas.
func (v *Values) SetList(key string, items []string) error { return v.Set(key, spellList(items)) }

// IsSet reports whether a value was given, rather than left at its default.
func (v *Values) IsSet(key string) bool {
	v.declared(key)
	_, ok := v.given[key]
	return ok
}

// Text returns any setting as Set takes it; "" if it is unset with no default.
func (v *Values) Text(key string) string {
	if text, ok := v.given[key]; ok {
		return text
	}
	return v.declared(key).Default
}

// Int returns a Whole setting; 0 if it is unset with no default.
func (v *Values) Int(key string) int {
	n, _ := strconv.Atoi(v.Text(key))
	return n
}

// Float returns a Number setting; 0 if it is unset with no default.
func (v *Values) Float(key string) float64 {
	f, _ := strconv.ParseFloat(v.Text(key), 64)
	return f
}

// Flag returns a Flag setting.
func (v *Values) Flag(key string) bool { return v.Text(key) == "true" }

// List returns a Columns setting.
func (v *Values) List(key string) []string {
	items, _ := parseList(v.Text(key))
	return items
}

func (v *Values) declared(key string) Setting {
	declared, err := v.section.Find(key)
	if err != nil {
		panic(err)
	}
	return declared
}
