package study

import (
	"context"
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/atlas"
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
	needed := name != "" && slices.ContainsFunc(l.sources, func(s *source) bool { return s.column == BoldColumn || isSeries(s) && isDenseSeries(s.file.path) })
	if !needed || !l.checkExists(name, "parcellation", parcellationFix()) {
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

// completeRegions adds what the [brain] section knows: centres, hemispheres, networks.
func (l *loader) completeRegions(context.Context) {
	completed := atlas.Load(l.study.Section(atlas.Settings.Name), l.study.Resolve("."), l.regionsPath, l.regions)
	l.cohort.Atlas, l.cohort.Regions = completed, completed.Regions
	for _, path := range completed.Files {
		l.addInput(path)
	}
	for _, remark := range completed.Remarks {
		p := Problem{Severity: remarkSeverities[remark.Level], File: remark.File, Message: remark.Message}
		for _, choice := range remark.Choices {
			p.Fixes = append(p.Fixes, SetFix(choiceLabel(remark.Key, choice), atlas.Settings.Name, remark.Key, choice))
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

var orderLabels = map[string]string{
	"label":       "By label value",
	"atlas":       "The atlas's own order",
	"left_first":  "Left hemisphere first",
	"right_first": "Right hemisphere first",
}

// choiceLabel words a value of a [brain] setting for a button.
func choiceLabel(key, choice string) string {
	declared, _ := atlas.Settings.Find(key) // a remark names one of the section's own keys
	switch {
	case key == "order" && orderLabels[choice] != "":
		return orderLabels[choice]
	case choice == "true":
		return declared.Label
	case choice == "false":
		return "Turn off: " + declared.Label
	}
	return declared.Label + ": " + choice
}
