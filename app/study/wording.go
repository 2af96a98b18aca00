package study

import (
	"fmt"
	"slices"
	"strings"
)

// mostNamed is how many files, scans or regions a message lists.
const mostNamed = 20

// listOf names items, up to most of them.
func listOf[T any](items []T, most int, name func(T) string) string {
	names := make([]string, min(most, len(items)))
	for i := range names {
		names[i] = name(items[i])
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(items)-most)
	}
	return strings.Join(names, ", ")
}

func listed(names []string) string {
	return listOf(names, mostNamed, func(name string) string { return name })
}

// counted returns "1 scan" or "2 scans".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func filter[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}

// groupBy splits items by a key, keeping the order in which keys first appear.
func groupBy[T any, K comparable](items []T, key func(T) K) [][]T {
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

// commonest returns the first of the largest group of items; items must not be empty.
func commonest[T any, K comparable](items []T, key func(T) K) T {
	return slices.MaxFunc(groupBy(items, key), func(a, b []T) int { return len(a) - len(b) })[0]
}

// distinct returns the values without repeats, in order.
func distinct[T comparable](values []T) []T {
	seen := make(map[T]bool, len(values))
	return filter(values, func(v T) bool {
		first := !seen[v]
		seen[v] = true
		return first
	})
}

func mapped[T, U any](items []T, change func(T) U) []U {
	changed := make([]U, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
