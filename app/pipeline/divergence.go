package pipeline

import (
	"context"
	"slices"

	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
)

func init() {
	register(&Method{
		Name: "divergence", Title: "Jensen-Shannon divergence", order: 2,
		Question: "Which connections depart most from rest in each task, or from controls in patients?",
		Settings: divergenceSettings, memory: divergenceMemory, run: runDivergence,
		usesSC: func(*task) bool { return true },
		check:  func(_ context.Context, t *task) []study.Problem { return planDivergence(t).problems },
	})
}

var divergenceSettings = []setting.Setting{
	{
		Key: "by", Label: "Compare by", Kind: setting.Column, Default: "condition",
		Help: "The column whose values are set against the baseline: conditions, or groups such as patients and controls.",
	},
	{
		Key: "baseline", Label: "Baseline", Kind: setting.Level, LevelOf: "by", Unset: "automatic", Paper: "rest",
		Help: "The condition or group that the others are measured against. If unset, one named like rest or control is taken, or else the first.",
	},
	{
		Key: "percentile", Label: "Percentile", Kind: setting.Number, Default: "95", Min: 0, Max: 100, Paper: "95",
		Help: "Edges at or above this percentile of all conditions' divergences count as divergent. The figures have a slider for it.",
	},
	{
		Key: "permutations", Label: "Permutations", Kind: setting.Whole, Default: "1000", Min: 0, Max: 100000,
		Help: "How often the labels are shuffled to see what chance alone gives. With 0 there are no p values.",
	},
	{
		Key: "bin_width", Label: "Bin width", Kind: setting.Number, Default: "0.2", Min: 0.01, Max: 1, Unit: "r", Paper: "0.2", Advanced: true,
		Help: "The width of the histograms' bins. Narrower bins see finer differences, but need more scans.",
	},
	{
		Key: "surrogates", Label: "Surrogates", Kind: setting.Whole, Default: "0", Min: 0, Max: 10000, Paper: "100", Advanced: true,
		Help: "How many cohorts of phase-randomised (AAFT) time series are analysed as a second null. It needs time series, and is slow.",
	},
	onlyConditionSetting,
	seedSetting,
}

// divergencePlan is the scans in play, with the baseline as condition 0.
type divergencePlan struct {
	*chooser
	cohort     divergence.Cohort
	conditions []string
	sizes      []int
}

func planDivergence(t *task) *divergencePlan {
	p := &divergencePlan{chooser: newChooser(t)}
	if !t.Cohort.HasFC() {
		p.add(refusal("Divergence needs FC matrices or region time series. For images, choose a parcellation."))
		return p
	}
	if t.Values.Int("surrogates") > 0 && !t.Cohort.HasSeries() {
		p.add(refusal("Surrogates are made from time series, and this study has FC matrices. Set surrogates to 0; the permutation null needs none."),
			study.SetFix("Use no surrogates", "divergence", "surrogates", "0"))
	}
	by := t.Values.Text("by")
	values, levels := p.varying("by", false)
	if levels == nil {
		return p
	}
	baseline, ok := p.baseline("baseline", by, levels)
	if !ok {
		return p
	}
	p.keep(func(place int) bool { return values[place] != "" }, "they have no "+by)
	codes, conditions := stats.Codes(append([]string{baseline}, p.values(by)...))
	p.conditions, p.sizes = conditions, make([]int, len(conditions))
	p.cohort = divergence.Cohort{Condition: codes[1:], BinWidth: t.Values.Float("bin_width")}
	p.cohort.Subject, _ = stats.Codes(p.values("subject"))
	for place, scan := range p.scans {
		p.cohort.FC = append(p.cohort.FC, t.Cohort.Scans[scan].FC)
		p.sizes[p.cohort.Condition[place]]++
	}
	p.checkSizes(by)
	switch wired := len(p.withSC()); {
	case wired == 0:
		p.note("There is no SC, so divergence is not related to structure.")
	case wired < len(p.scans):
		p.add(caution("Only %d of %d scans have SC. The group's structure is the mean of those.", wired, len(p.scans)))
	}
	return p
}

func (p *divergencePlan) withSC() []int {
	return slices.DeleteFunc(slices.Clone(p.scans), func(scan int) bool { return p.Cohort.Scans[scan].SC == nil })
}

func (p *divergencePlan) checkSizes(by string) {
	subjects, seen := make([]int, len(p.conditions)), map[[2]int]bool{}
	for place, condition := range p.cohort.Condition {
		if pair := [2]int{p.cohort.Subject[place], condition}; !seen[pair] {
			seen[pair] = true
			subjects[condition]++
		}
	}
	var lone []string
	for condition, count := range subjects {
		if count < 2 {
			lone = append(lone, p.conditions[condition])
		}
	}
	if lone != nil {
		p.add(refusal("Too few subjects have %s = %s: a histogram needs at least 2, and a group this small has 1. Exclude those scans, or compare by a column of conditions or groups.", by, someOf(lone)))
		return
	}
	if fewest := slices.Min(subjects); fewest < 20 {
		p.add(caution("Only %d subjects have %s = %s. In a group this small, chance alone gives large divergences: read every result beside the shuffled one.",
			fewest, by, p.conditions[slices.Index(subjects, fewest)]))
	}
	if fewest, most := slices.Min(p.sizes[1:]), slices.Max(p.sizes[1:]); 2*most > 3*fewest {
		p.add(caution("The conditions have from %d to %d scans. Smaller ones diverge more by chance, and so take more than their share of the divergent edges.", fewest, most))
	}
	if len(seen) < len(p.scans) {
		p.note("Subjects have several scans with the same %s. All are in the histograms, and they are shuffled together. Set condition to use one only.", by)
	}
	if p.Values.Int("permutations") == 0 {
		p.note("With no permutations there is no p. Some edges are the most divergent whatever the data.")
	}
}

func divergenceMemory(t *task) int64 {
	p := planDivergence(t)
	edges, conditions := int64(p.cohort.FC[0].Len()), int64(len(p.conditions))
	// Each edge and condition has its counts twice, and about twelve float64.
	bytes := edges * conditions * (6*int64(len(divergence.BinEdges(p.cohort.BinWidth))) + 96)
	if t.Values.Int("surrogates") > 0 {
		bytes += 256 << 20
	}
	return bytes
}
