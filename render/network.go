package render

import (
	"cmp"
	"image/color"
	"slices"
	"strings"
	"unicode"
)

// Network is a group of regions, as a figure shows it.
type Network struct {
	Name    string // "" for the regions that have none
	Colour  color.NRGBA
	Regions []int
}

// Networks returns the networks of a study, given the network of each region,
// in the order and colours that figures show under the style.
func (s Style) Networks(networks []string) []Network { return new(sheet).group(networks, s) }

// Networks groups regions, given the network of each, in the style's order and
// colours. Those without one come last. It returns nil if no region has one.
func (c Canvas) Networks(networks []string) []Network { return c.sheet.group(networks, c.Style) }

func (s *sheet) group(networks []string, style Style) []Network {
	s.meet(networks)
	members := map[string][]int{}
	for i, name := range networks {
		members[name] = append(members[name], i)
	}
	if len(members[""]) == len(networks) {
		return nil
	}
	var groups []Network
	for _, name := range slices.Concat(style.NetworkOrder, s.networks, []string{""}) {
		if regions, ok := members[name]; ok {
			groups = append(groups, Network{name, s.networkColour(name, style), regions})
			delete(members, name)
		}
	}
	return groups
}

func (s *sheet) networkColour(name string, style Style) color.NRGBA {
	if colour, ok := parseColour(style.NetworkColours[name]); ok {
		return colour
	}
	if name == "" {
		return grey
	}
	s.meet([]string{name})
	return SeriesColour(slices.Index(s.networks, name))
}

// meet adds the networks not yet known, in order of appearance, except that
// Yeo's take their customary order.
func (s *sheet) meet(networks []string) {
	known, familiar := len(s.networks), 0
	for i, name := range networks {
		if name != "" && (i == 0 || name != networks[i-1]) && !slices.Contains(s.networks, name) {
			s.networks = append(s.networks, name)
			if yeoRank(name) < len(yeoNames) {
				familiar++
			}
		}
	}
	if added := s.networks[known:]; familiar >= 6 && 4*familiar >= 3*len(added) {
		slices.SortStableFunc(added, func(a, b string) int { return cmp.Compare(yeoRank(a), yeoRank(b)) })
	}
}

// yeoNames holds how the names of Yeo's seven networks begin, in their order.
var yeoNames = [][]string{
	{"vis"}, {"som", "sm"}, {"dors", "da"}, {"salvent", "vent", "va"}, {"lim"}, {"cont", "front", "fp"}, {"default", "dmn"},
}

func yeoRank(name string) int {
	name = strings.ToLower(strings.TrimLeftFunc(name, func(r rune) bool { return !unicode.IsLetter(r) }))
	if name == "l" {
		name = "limbic"
	}
	for rank, starts := range yeoNames {
		if slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(name, start) }) {
			return rank
		}
	}
	return len(yeoNames)
}

func networkLabel(name string) string { return cmp.Or(name, "Other") }
