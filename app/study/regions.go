package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
)

func regionsFix(label string) Fix {
	return Fix{Label: label, Pick: PickFile, apply: func(s *Study, path string) error {
		s.Regions = path
		return nil
	}}
}

func noRegionsFix() Fix {
	return Fix{Label: "Do without it", apply: func(s *Study, _ string) error {
		s.Regions, s.listed = "", nil
		return nil
	}}
}

// checkExists reports a table or atlas that is not where the study says.
func (l *loader) checkExists(name, role string, fixes ...Fix) bool {
	written, _ := l.study.split(name)
	path := l.study.Resolve(written)
	if exists(path) {
		return true
	}
	l.report(Problem{File: name, Message: fmt.Sprintf("the %s is missing (not found at %s); relink it, or correct the path", role, path), Fixes: append([]Fix{relinkFix()}, fixes...)})
	return false
}

func (l *loader) readRegionList(name string, fixes ...Fix) []atlas.Region {
	if !l.checkExists(name, "regions table", fixes...) {
		return nil
	}
	regions, notes, err := atlas.ReadRegions(l.study.Resolve(name))
	if err != nil {
		l.reportError(name, err, fixes...)
		return nil
	}
	for _, note := range notes {
		l.report(Problem{Severity: Note, File: name, Message: note})
	}
	l.addInput(l.study.Resolve(name))
	return regions
}

func (l *loader) readRegions() {
	l.regions = l.study.listed
	if name := l.study.Regions; name != "" {
		if l.regions = l.readRegionList(name, regionsFix("Choose another…"), noRegionsFix()); l.regions != nil {
			l.regionsPath = l.study.Resolve(name)
		}
	}
	name := l.parcellationPath()
	needed := slices.ContainsFunc(l.sources, func(s *source) bool { return s.column == BoldColumn || isSeries(s) && isDenseSeries(s.file.path) })
	if name == "" || !needed || !l.checkExists(name, "parcellation", parcellationFix()) {
		return
	}
	p, err := openParcellation(l.study.Resolve(name))
	if err != nil {
		l.reportError(name, err, parcellationFix())
		return
	}
	l.addInput(p.path)
	if l.parcellation, l.cohort.parcellation = p, p; l.regions == nil {
		l.regions, l.regionsPath = p.regions, p.path
	}
}

func hasNames(s *source) bool { return s.Names != nil && !reading.OnlyNumbered(s.Names) }

// adoptRegions takes the regions, or just their names, from what most files have.
func (l *loader) adoptRegions(functional []*source) {
	count := len(l.regions)
	if count == 0 {
		count = lists.Commonest(functional, regionCount).Regions
		l.regions = make([]atlas.Region, count)
	}
	named := lists.Filter(functional, func(s *source) bool { return s.Regions == count && hasNames(s) })
	if len(named) == 0 && !l.data.IsSet("sc_regions") {
		named = l.read(func(s *source) bool { return s.Regions == count && hasNames(s) })
	}
	if len(named) == 0 || slices.ContainsFunc(l.regions, func(r atlas.Region) bool { return r.Name != "" }) {
		return
	}
	usual := lists.Commonest(named, func(s *source) string { return strings.Join(s.Names, "\x00") })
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

// align puts every array in the order of the cohort's regions.
func (l *loader) align(ctx context.Context) {
	functional := l.read(isFunctional)
	if len(functional) == 0 {
		return
	}
	l.adoptRegions(functional)
	sources := l.read(func(*source) bool { return true })
	if l.data.IsSet("sc_regions") {
		l.alignSC(lists.Filter(sources, isSC))
		sources = functional
	}
	var odd []*source
	for _, alike := range lists.GroupBy(sources, func(s *source) string { return fmt.Sprint(s.column, s.Regions, strings.Join(s.Names, "\x00")) }) {
		if !l.place(alike) {
			odd = append(odd, alike...)
		}
	}
	l.reportCounts(odd, len(functional))
	n := len(l.regions)
	rewrite(ctx, l.read(func(s *source) bool { return s.index != nil && !s.unfit }), func(s *source, edges []float64) []float64 {
		if slices.Contains(s.index, -1) {
			s.Range.Missing += n - 1
		}
		return reorder(s.Regions, edges, s.index)
	})
}

// reorder returns the edges between regions index[0], index[1]... of n; NaN where one is -1.
func reorder(n int, edges []float64, index []int) []float64 {
	ordered := make([]float64, 0, connectome.EdgeCount(len(index)))
	for i, a := range index {
		for _, b := range index[i+1:] {
			if a < 0 || b < 0 {
				ordered = append(ordered, math.NaN())
			} else {
				ordered = append(ordered, edges[connectome.EdgeIndex(n, a, b)])
			}
		}
	}
	return ordered
}

// place finds the cohort's regions in arrays that have the same header.
func (l *loader) place(alike []*source) bool {
	first, n := alike[0], len(l.regions)
	index, found, inPlace := l.findByName(first)
	switch {
	case first.Regions == n && inPlace == n:
		return true
	case first.Regions == n && (2*found <= n || found == inPlace):
		if hasNames(first) && l.regions[0].Name != "" && labelsOf(first) == nil {
			odd := slices.Index(index, -1)
			l.reportOn(alike, Warning, fmt.Sprintf("%d of the %d region names differ from the cohort's (%q where %s is expected), so regions were taken by position; check that the order is the same",
				n-found, n, first.Names[odd], l.regionName(odd)))
		}
		return true
	case 2*found <= n:
		if index = l.findByLabelRow(first); index == nil {
			return false
		}
		l.reportOn(alike, Note, fmt.Sprintf("the %d rows are numbered by atlas label; the %d that are regions were taken, and the empty ones left", first.Regions, n))
	case found < first.Regions:
		var extra []string
		for i, name := range first.Names {
			if !slices.Contains(index, i) {
				extra = append(extra, name)
			}
		}
		l.reportOn(alike, Warning, fmt.Sprintf("%d regions, where the cohort has %d; they were matched by name, and those that the cohort lacks were left out: %s", first.Regions, n, listed(extra)))
	case found == n:
		l.reportOn(alike, Note, "the regions are in another order, and were matched by name")
	}
	for _, s := range alike {
		s.index = index
	}
	return true
}

// findByName gives each region its place in a file's header, or -1.
func (l *loader) findByName(s *source) (index []int, found, inPlace int) {
	tries := [][]int{
		matchKeys(l.regions, s.Names, func(r atlas.Region) string { return r.Name }),
		matchKeys(l.regions, lists.Map(s.Names, atlas.NameKey), func(r atlas.Region) string { return atlas.NameKey(r.Name) }),
		matchKeys(l.regions, lists.Map(s.Names, atlas.NameKey), func(r atlas.Region) string { return atlas.NameKey(r.Hemisphere + " " + r.Name) }),
	}
	// A header of 1 to N may only count the columns of an atlas with other labels.
	if labels := labelsOf(s); labels != nil && (s.Labels != nil || hasNames(s) || s.Regions != len(l.regions)) {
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

func (l *loader) reportCounts(odd []*source, functional int) {
	n := len(l.regions)
	for _, s := range odd {
		s.unfit = true
	}
	oddFunctional := lists.Filter(odd, isFunctional)
	if len(oddFunctional) == functional && l.study.Regions != "" {
		usual := lists.Commonest(oddFunctional, regionCount)
		l.report(Problem{File: l.study.Regions, Fixes: []Fix{regionsFix("Choose another…"), noRegionsFix()},
			Message: fmt.Sprintf("this lists %d regions, but %s has %d; give the table of the atlas that the scans were made with", n, usual.name, usual.Regions)})
		odd, n = l.read(func(s *source) bool { return s.Regions != usual.Regions }), usual.Regions
	}
	for _, alike := range lists.GroupBy(odd, func(s *source) string { return fmt.Sprint(isSC(s), s.Regions) }) {
		first := alike[0]
		if isSC(first) && first.runs[0].bold != "" {
			l.reportOn(alike, Note, fmt.Sprintf("SC has %d rows and the parcellation %d regions, so it serves only sfCICA, as lying between networks", first.Regions, n))
			continue
		}
		message := fmt.Sprintf("expected %d regions, as in the rest of the cohort, found %d; make the file again with the cohort's atlas, or exclude the scan. Regions are never trimmed by position", n, first.Regions)
		fixes := []Fix{ExcludeFix(rowsOf(alike), "another number of regions")}
		if isSC(first) && len(alike) == len(l.read(isSC)) {
			message = fmt.Sprintf("SC has %d regions and FC has %d; use one atlas for both, or give each its regions table (regions, and sc_regions in [data]) so that they are matched by name", first.Regions, n)
			fixes = []Fix{scRegionsFix(), withoutSCFix()}
		}
		l.reportOn(alike, Error, message, fixes...)
	}
}

func scRegionsFix() Fix { return PathFix("Choose SC's regions table…", dataSection, "sc_regions") }

func withoutSCFix() Fix {
	return Fix{Label: "Do without SC", apply: func(s *Study, _ string) error {
		s.Scans.RemoveColumn(SCColumn)
		return nil
	}}
}

// alignSC orders SC by its own regions table.
func (l *loader) alignSC(matrices []*source) {
	name := l.data.Text("sc_regions")
	fixes := []Fix{scRegionsFix(), SetFix("Do without it", dataSection, "sc_regions", "")}
	own := l.readRegionList(name, fixes...)
	index, err := atlas.Pair(l.regions, own)
	if own != nil && err != nil {
		l.report(Problem{File: name, Fixes: fixes, Message: "SC's regions cannot be matched to FC's: " + err.Error()})
	}
	for _, s := range matrices {
		s.index, s.unfit = index, own == nil || err != nil || s.Regions != len(own)
	}
	if own == nil || err != nil {
		return
	}
	for _, alike := range lists.GroupBy(lists.Filter(matrices, func(s *source) bool { return s.unfit }), regionCount) {
		l.reportOn(alike, Error, fmt.Sprintf("expected the %d regions of %s, found %d; give the table of the atlas that SC was made with", len(own), name, alike[0].Regions), fixes...)
	}
	if len(own) > len(index) {
		l.report(Problem{Severity: Warning, File: name, Message: fmt.Sprintf("SC has %d regions and FC has %d; those that FC lacks were left out of SC", len(own), len(index))})
	} else if !slices.IsSorted(index) {
		l.report(Problem{Severity: Note, File: name, Message: "SC's regions are in another order, and were matched to FC's"})
	}
}

// completeRegions adds what the [brain] section knows: centres, hemispheres, networks.
func (l *loader) completeRegions(context.Context) {
	if len(l.read(isFunctional)) == 0 {
		l.regions = nil
	}
	completed := atlas.Load(l.study.Section(atlas.Settings.Name), l.study.Resolve("."), l.regionsPath, l.regions)
	l.cohort.Atlas, l.cohort.Regions = completed, completed.Regions
	for _, path := range completed.Files {
		l.addInput(path)
	}
	for _, remark := range completed.Remarks {
		p := Problem{Severity: remarkSeverities[remark.Level], File: remark.File, Message: remark.Message}
		for _, choice := range remark.Choices {
			p.Fixes = append(p.Fixes, SetFix(remark.Key+": "+choice, atlas.Settings.Name, remark.Key, choice))
		}
		if remark.Key != "" && p.Fixes == nil {
			p.Fixes = []Fix{PathFix("Choose a file…", atlas.Settings.Name, remark.Key)}
		}
		l.report(p)
	}
}

var remarkSeverities = map[atlas.Level]Severity{atlas.Error: Error, atlas.Warning: Warning, atlas.Note: Note}

func (l *loader) regionName(i int) string {
	if name := l.regions[i].Name; name != "" {
		return fmt.Sprintf("%s (region %d)", name, i+1)
	}
	return fmt.Sprint("region ", i+1)
}
