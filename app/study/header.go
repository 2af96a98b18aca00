package study

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
)

func hasNames(s *source) bool { return s.Names != nil && !reading.OnlyNumbered(s.Names) }

// adoptRegions takes the regions, or just their names, from what most files have.
func (l *loader) adoptRegions(functional []*source) {
	count := len(l.regions)
	if count == 0 {
		count = lists.Commonest(functional, regionCount).Regions
		l.regions = make([]atlas.Region, count)
	}
	usual := l.usualHeader(functional, count)
	if usual == nil {
		return
	}
	if slices.ContainsFunc(l.regions, func(r atlas.Region) bool { return r.Name != "" }) {
		l.adoptLabels(functional, usual)
		return
	}
	labels := labelsOf(usual)
	if labels != nil && l.regions[0].Label != 0 {
		return
	}
	l.regions = slices.Clone(l.regions)
	for i, name := range usual.Names {
		if l.regions[i].Name = name; labels != nil {
			l.regions[i].Label = labels[i]
		}
	}
}

// adoptLabels lets files whose label numbers differ be matched to a table that
// has only names. The table follows most files, or else the labels' own order.
func (l *loader) adoptLabels(functional []*source, usual *source) {
	labels := slices.Clone(labelsOf(usual))
	labelled := lists.Filter(functional, func(s *source) bool { return labelsOf(s) != nil })
	agreeing := len(lists.Filter(labelled, func(s *source) bool { return headerOf(s) == headerOf(usual) }))
	if len(labels) != len(l.regions) || l.regions[0].Label != 0 || agreeing == len(labelled) {
		return
	}
	if 2*agreeing <= len(labelled) {
		slices.Sort(labels)
		l.report(Problem{Severity: Warning, File: l.study.Regions,
			Message: "the files have their label numbers in different orders, so this table was taken to be in rising order of label; give it a column called index with those numbers to be sure"})
	}
	l.regions = slices.Clone(l.regions)
	for i, label := range labels {
		l.regions[i].Label = label
	}
}

// usualHeader returns an array whose header can name count regions, or nil.
func (l *loader) usualHeader(functional []*source, count int) *source {
	headed := lists.Filter(functional, func(s *source) bool { return s.Regions == count && s.Names != nil })
	if len(headed) > 0 {
		usual := lists.Commonest(headed, headerOf)
		// ROI1, ROI2... are names after all if another file has a gap in them, or another order.
		sharesNames := func(s *source) bool { return hasNames(s) && slices.Contains(usual.Names, s.Names[len(s.Names)/2]) }
		if hasNames(usual) || len(l.read(sharesNames)) > 0 {
			return usual
		}
	}
	named := l.read(func(s *source) bool {
		return s.Regions == count && hasNames(s) && (isFunctional(s) || !l.data.IsSet("sc_regions"))
	})
	if len(named) == 0 {
		return nil
	}
	return lists.Commonest(named, headerOf)
}

func headerOf(s *source) string { return strings.Join(s.Names, "\x00") }

// labelsOf returns the atlas labels of a file's regions, if that is what names them.
func labelsOf(s *source) []int {
	if s.Labels != nil {
		return s.Labels
	}
	var labels []int
	for _, name := range s.Names {
		v, err := strconv.ParseFloat(strings.TrimPrefix(strings.TrimLeft(name, "# "), "Mean_"), 64)
		if err != nil || v < 0.5 || v > math.MaxInt32 {
			return nil
		}
		labels = append(labels, int(math.Round(v)))
	}
	return labels
}

// findByName gives each region its place in a file's header, or -1.
func (l *loader) findByName(s *source) (index []int, found, inPlace int) {
	tries := [][]int{
		matchKeys(l.regions, s.Names, func(r atlas.Region) string { return r.Name }),
		matchKeys(l.regions, lists.Map(s.Names, atlas.NameKey), func(r atlas.Region) string { return atlas.NameKey(r.Name) }),
		matchKeys(l.regions, lists.Map(s.Names, atlas.NameKey), func(r atlas.Region) string { return atlas.NameKey(r.Hemisphere + " " + r.Name) }),
	}
	// A header of 1 to N may only count the columns of an atlas with other labels.
	if labels := labelsOf(s); labels != nil && (s.Labels != nil || hasNames(s)) {
		tries = append(tries, matchKeys(l.regions, labels, func(r atlas.Region) int { return r.Label }))
	}
	found = -1
	for _, tried := range tries {
		if matched := len(lists.Filter(tried, func(at int) bool { return at >= 0 })); matched > found {
			index, found = tried, matched
		}
	}
	for i, at := range index {
		if at == i {
			inPlace++
		}
	}
	return index, found, inPlace
}

// matchKeys pairs regions with equal keys. A key that repeats is paired only
// where it stands in the same place.
func matchKeys[K comparable](regions []atlas.Region, keys []K, key func(atlas.Region) K) []int {
	var none K
	place, uses := map[K]int{}, map[K]int{}
	for i, k := range keys {
		place[k], uses[k] = i, uses[k]+1
	}
	wanted := lists.Map(regions, key)
	for _, k := range wanted {
		uses[k]++
	}
	index := make([]int, len(regions))
	for i, k := range wanted {
		at, present := place[k]
		switch {
		case k != none && i < len(keys) && keys[i] == k:
			index[i] = i
		case k != none && present && uses[k] == 2:
			index[i] = at
		default:
			index[i] = -1
		}
	}
	return index
}

// findByLabelRow serves MRtrix3, whose row k is label k whether or not the atlas uses it.
func (l *loader) findByLabelRow(s *source) []int {
	index := lists.Map(l.regions, func(r atlas.Region) int { return r.Label - 1 })
	if !isSC(s) || hasNames(s) || slices.Min(index) < 0 || slices.Max(index) != s.Regions-1 || len(lists.Distinct(index)) < len(index) {
		return nil
	}
	return index
}
