package pipeline

import (
	"context"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
)

func init() {
	register(&Method{
		Name: "compare", Title: "Compare groups", order: 4,
		Question: "Which connections differ between groups or conditions, or follow a clinical score?",
		Settings: compareSettings, memory: compareMemory, run: runCompare,
		check:  func(_ context.Context, t *task) []study.Problem { return planCompare(t).problems },
		inputs: func(t *task) []string { return planCompare(t).sourceFiles() },
	})
}

var compareSettings = []setting.Setting{
	{
		Key: "variable", Label: "Variable", Kind: setting.Column, Default: "group",
		Help: "The column to test: groups, conditions, or a number such as a clinical score. If it differs within subjects, the test is paired.",
	},
	{
		Key: "reference", Label: "Reference group", Kind: setting.Level, LevelOf: "variable", Unset: "automatic",
		Help: "The group or condition that is subtracted. If unset, one named like control or rest is taken, or else the first. Leave it unset for a score.",
	},
	{
		Key: "level", Label: "Compared group", Kind: setting.Level, LevelOf: "variable", Unset: "automatic",
		Help: "The group or condition set against the reference, when there are more than two. The others are left out.",
	},
	{
		Key: "covariates", Label: "Covariates", Kind: setting.Columns, Unset: "none",
		Help: "Columns to adjust for, such as age, sex, motion and site. Numbers count as amounts, and text as categories.",
	},
	{
		Key: "source", Label: "Results to test", Kind: setting.Folder, Unset: "the study's FC",
		Help: "A connICA run, to test its traits' weights, or an sfCICA run, to test its FNC and maps.",
	},
	{
		Key: "permutations", Label: "Permutations", Kind: setting.Whole, Default: "5000", Min: 0, Max: 1000000, Advanced: true,
		Help: "How often subjects are shuffled for the family-wise p and the network-based statistic. With 0 there is neither.",
	},
	{
		Key: "nbs_threshold", Label: "Component threshold", Kind: setting.Number, Default: "3.1", Min: 0.5, Max: 100, Unit: "|t|", Advanced: true,
		Help: "Edges beyond this t form the components of the network-based statistic. Choose it before looking at the results.",
	},
	{
		Key: "q", Label: "False discovery rate", Kind: setting.Number, Default: "0.05", Min: 0.001, Max: 0.25, Paper: "0.03", Advanced: true,
		Help: "Tests with q at or below this survive correction. The figures have a slider for it.",
	},
	{
		Key: "fisher_z", Label: "Test Fisher z", Kind: setting.Flag, Default: "true", Advanced: true,
		Help: "Test atanh(r), whose spread does not shrink as r nears 1, and not r itself. Weights and maps are tested as they are.",
	},
	onlyConditionSetting,
	{
		Key: "maps", Label: "Test the maps' voxels", Kind: setting.Flag, Default: "true", Advanced: true,
		Help: "With an sfCICA run as the source, also test each network's map, voxel by voxel. This reads every scan's maps.",
	},
	seedSetting,
}

// comparePlan is a design over the scans in play.
type comparePlan struct {
	*chooser
	source *compareSource // nil for the study's own FC
	model  stats.Model
	design *stats.Design
}

func planCompare(t *task) *comparePlan {
	p := &comparePlan{chooser: newChooser(t)}
	if t.Values.IsSet("source") {
		p.openSource()
	} else if !t.Cohort.HasFC() {
		p.add(refusal("This study has no FC to compare. Choose a parcellation, or run sfCICA and set source to its results."), p.sourceFixes()...)
	}
	p.chooseVariable()
	covariates := t.Values.List("covariates")
	for _, name := range distinctValues(covariates) {
		if _, ok := t.Cohort.Column(name); !ok {
			p.add(refusal("The covariate %q is no column of the scans or participants table; did you mean %q?", name, setting.Nearest(name, t.Cohort.Columns)), p.removal(name))
			continue
		}
		p.model.Covariates = append(p.model.Covariates, stats.Column{Name: name, Values: p.values(name)})
	}
	if p.model.Subjects == nil {
		return p
	}
	var remarks []stats.Remark
	p.design, remarks = p.model.Design()
	for _, remark := range remarks {
		p.relay(remark)
	}
	if p.design != nil {
		p.checkAveraging()
	}
	return p
}

// chooseVariable leaves the model without subjects if it fails.
func (p *comparePlan) chooseVariable() {
	name := p.Values.Text("variable")
	values, levels := p.varying("variable", true)
	if levels == nil {
		return
	}
	// A slip in a column of scores must not make each score a group.
	words := len(slices.DeleteFunc(slices.Clone(levels), isNumber))
	_, named := levelNamed(p.Values.Text("reference"), levels)
	if len(levels) > max(2, 4*words) && !named {
		if p.Values.IsSet("reference") || p.Values.IsSet("level") {
			p.note("%s is a number, so its slope is tested, and reference and level play no part.", name)
		}
	} else if !p.chooseLevels(name, levels) {
		return
	}
	p.model.Variable, p.model.Subjects = stats.Column{Name: name, Values: values}, p.values("subject")
}

func (p *comparePlan) chooseLevels(name string, levels []string) (ok bool) {
	m := &p.model
	if p.Values.IsSet("level") {
		if m.Level, ok = p.level("level", name, levels); !ok {
			return false
		}
		if !p.Values.IsSet("reference") {
			levels = slices.DeleteFunc(slices.Clone(levels), func(level string) bool { return level == m.Level })
		}
	}
	if m.Reference, ok = p.baseline("reference", name, levels); !ok {
		return false
	}
	others := slices.DeleteFunc(slices.Clone(levels), func(level string) bool { return level == m.Reference })
	if m.Level == m.Reference {
		p.add(refusal("level and reference are both %s. Choose two different values of %s.", m.Level, name), p.offer("level", others)...)
		return false
	}
	if m.Level == "" {
		if m.Level = others[0]; len(others) > 1 {
			p.add(caution("%s has %d values. %s is compared with %s, and the scans of %s are left out. Set level to choose.",
				name, len(levels), m.Level, m.Reference, someOf(others[1:])), p.offer("level", others)...)
		}
	}
	return true
}

func (p *comparePlan) relay(remark stats.Remark) {
	problem := study.Problem{Message: remark.Text, Severity: [...]study.Severity{study.Error, study.Warning, study.Note}[remark.Gravity]}
	for _, place := range remark.Scans {
		problem.Rows = append(problem.Rows, p.Cohort.Scans[p.scans[place]].Rows...)
	}
	var fixes []study.Fix
	if remark.Gravity == stats.Fatal && remark.Covariate != "" {
		if fixes = append(fixes, p.removal(remark.Covariate)); problem.Rows != nil {
			fixes = append(fixes, study.ExcludeFix(problem.Rows, "no usable "+remark.Covariate))
		}
	}
	p.add(problem, fixes...)
}

func (p *comparePlan) removal(covariate string) study.Fix {
	values := p.Values.Clone()
	// The remaining names came from this setting, so it takes them back.
	_ = values.SetList("covariates", slices.DeleteFunc(values.List("covariates"), func(name string) bool { return name == covariate }))
	return study.SetFix("Remove "+covariate+" from the covariates", "compare", "covariates", values.Text("covariates"))
}

// checkAveraging says when scans are averaged, and warns if the averages are of
// different conditions, which could pass for an effect of the variable.
func (p *comparePlan) checkAveraging() {
	conditions, mixes, most := p.values("condition"), map[string]bool{}, 0
	for _, cell := range p.design.Cells {
		var mix []string
		for _, place := range cell.Scans {
			mix = append(mix, conditions[place])
		}
		slices.Sort(mix)
		mixes[strings.Join(mix, "\n")], most = true, max(most, len(mix))
	}
	if most == 1 {
		return
	}
	p.note("Each subject's scans with the same %s (up to %d) are averaged, since they are not independent. Set condition to test one alone.", p.model.Variable.Name, most)
	if len(mixes) > 1 && !p.design.Within && !slices.Contains(p.design.Adjusted, "condition") {
		p.add(caution("Subjects do not all have the same conditions, so their averages mix different ones. Set condition to one, or add condition to the covariates."),
			p.offer("condition", distinctValues(conditions))...)
	}
}

func compareMemory(t *task) int64 {
	p := planCompare(t)
	// Each measure has a value a cell, a residual a subject, and its row of a table.
	each := int64(4*len(p.design.Cells) + 4*p.design.Subjects + 900)
	if p.source == nil {
		return each * int64(t.Cohort.Scans[0].FC.Len())
	}
	regions := int64(len(p.source.Regions))
	return (each+24*int64(len(p.source.Scans.Rows)))*regions*regions + p.mapBytes()
}
