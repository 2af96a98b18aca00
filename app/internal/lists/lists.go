// Package lists sifts, groups and words lists, always in a repeatable order.
package lists

import (
	"fmt"
	"slices"
	"strings"
)

// Filter returns the items for which holds is true; nil if there is none.
func Filter[T any](items []T, holds func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if holds(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Map returns what change makes of each item.
func Map[T, U any](items []T, change func(T) U) []U {
	changed := make([]U, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}

// All reports whether holds is true of every item.
func All[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// GroupBy splits items by a key, keeping the order in which keys first appear.
func GroupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := place[k]; !seen {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], item)
	}
	return groups
}

// Commonest returns the first of the largest group of items, which must not be empty.
func Commonest[T any, K comparable](items []T, key func(T) K) T {
	return slices.MaxFunc(GroupBy(items, key), func(a, b []T) int { return len(a) - len(b) })[0]
}

// Distinct returns the values without repeats, in order.
func Distinct[T comparable](values []T) []T {
	seen := make(map[T]bool, len(values))
	return Filter(values, func(v T) bool {
		first := !seen[v]
		seen[v] = true
		return first
	})
}

// Given returns the texts that are not empty.
func Given(texts []string) []string {
	return Filter(texts, func(text string) bool { return text != "" })
}

// Name joins the names of up to most items, and counts the rest.
func Name[T any](items []T, most int, name func(T) string) string {
	names := strings.Join(Map(items[:min(most, len(items))], name), ", ")
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", names, len(items)-most)
	}
	return names
}

// Some joins up to most names, and counts the rest.
func Some(names []string, most int) string {
	return Name(names, most, func(name string) string { return name })
}

// Count returns "1 scan" or "2 scans".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
