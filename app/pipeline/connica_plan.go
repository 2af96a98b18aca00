package pipeline

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/connica"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/study"
)

// connicaPlan is the scans in play, and the settings with every default resolved.
type connicaPlan struct {
	*chooser
	cohort               connica.Cohort
	subjects, conditions []string
	shared               []int
	settings             connica.Settings
	sweepFrom, sweepTo   int // 0 with no sweep
}

func planConnica(t *task) *connicaPlan {
	p := &connicaPlan{chooser: newChooser(t)}
	if !t.Cohort.HasFC() {
		p.add(refusal("connICA needs FC matrices or region time series. For images, choose a parcellation."))
		return p
	}
	if regions := len(t.Cohort.Regions); regions < 5 {
		p.add(refusal("connICA takes edges as its samples, and %d regions have too few. It needs at least 5 regions, and works best with 50 or more.", regions))
		return p
	}
	p.settings = connica.Settings{
		Components: t.Values.Int("components"), Variance: t.Values.Float("variance"), Runs: t.Values.Int("runs"),
		Match: t.Values.Float("match"), MinFrequency: t.Values.Float("min_frequency"),
		Tanh: t.Values.Text("nonlinearity") == "tanh", Seed: uint64(t.Values.Int("seed")),
	}
	grouped := p.chooseScans()
	p.chooseStructure()
	if grouped && p.chooseDraw() {
		p.chooseComponents()
	}
	if p.settings.Runs < 10 {
		p.add(caution("With only %d runs, a trait's frequency says little about how robust it is. The paper used 100.", p.settings.Runs))
	}
	return p
}

func (p *connicaPlan) fix(label, key string, value int) study.Fix {
	return study.SetFix(fmt.Sprintf(label, value), "connica", key, strconv.Itoa(value))
}

func (p *connicaPlan) chooseScans() (grouped bool) {
	by := p.Values.Text("by")
	values := p.values(by)
	levels := distinctValues(values)
	if _, grouped = p.Cohort.Column(by); !grouped {
		columns := slices.DeleteFunc(slices.Clone(p.Cohort.Columns), func(name string) bool { return name == "subject" })
		p.add(refusal("by: expected a column of the study (%s), found %q.", someOf(columns), by), p.offer("by", columns)...)
	} else if len(levels) < 2 {
		p.note("The scans do not differ in %s, so traits are found but there is no ICC.", by)
	} else {
		p.checkSpelling(by, levels)
		p.keep(func(place int) bool { return values[place] != "" }, "they have no "+by)
	}
	if values = p.values(by); len(levels) < 2 {
		clear(values)
	}
	p.cohort.Regions = len(p.Cohort.Regions)
	p.cohort.Condition, p.conditions = stats.Codes(values)
	p.cohort.Subject, p.subjects = stats.Codes(p.values("subject"))
	for _, scan := range p.scans {
		p.cohort.FC = append(p.cohort.FC, p.Cohort.Scans[scan].FC)
	}
	return grouped
}

func (p *connicaPlan) chooseStructure() {
	var sc []*connectome.Edges
	var lacking, rows []int
	for place, scan := range p.scans {
		if sc = append(sc, p.Cohort.Scans[scan].SC); sc[place] == nil {
			lacking, rows = append(lacking, place), append(rows, p.Cohort.Scans[scan].Rows...)
		}
	}
	withoutSC := study.SetFix("Use FC alone", "connica", "use_sc", "false")
	switch {
	case !p.Values.Flag("use_sc") || len(lacking) == len(sc):
		p.note("No SC is used, so this is plain connICA on FC alone.")
		if p.Values.Flag("null") {
			p.add(caution("The test against rewired SC is left out, as no SC is used."))
		}
		return
	case lacking != nil:
		p.add(refusal("%d of %d scans have no SC: those of %s. Give them one, exclude them, or set use_sc to false.", len(lacking), len(sc), p.subjectsOf(lacking)),
			study.ExcludeFix(rows, "no SC"), withoutSC)
		return
	}
	p.cohort.SC = sc
	consensus := p.Values.Float("sc_consensus")
	p.shared = p.cohort.SharedEdges(consensus)
	found := fmt.Sprintf("%d of %d SC edges (%.1f%%) exist in at least %.4g%% of the subjects", len(p.shared), sc[0].Len(), 100*float64(len(p.shared))/float64(sc[0].Len()), 100*consensus)
	var fixes []study.Fix
	if consensus > 0.5 {
		fixes = append(fixes, study.SetFix("Keep edges that half of the subjects have", "connica", "sc_consensus", "0.5"))
	}
	switch {
	case len(p.shared) == 0:
		p.add(refusal("%s. Lower sc_consensus, or set use_sc to false.", found), append(fixes, withoutSC)...)
	case 20*len(p.shared) < sc[0].Len():
		p.add(caution("Only %s, so SC has little say in the traits and the joint masks will be small. The paper kept 21%%. Consider a lower sc_consensus.", found), fixes...)
	default:
		p.note("%s, and are used.", found)
	}
	if len(p.subjects) > 1 && !slices.ContainsFunc(sc, func(other *connectome.Edges) bool { return other != sc[0] }) {
		p.add(caution("Every subject has the same SC, so the SC part of each trait is that one pattern scaled, and says nothing about how structure varies with function."), withoutSC)
	}
}

func (p *connicaPlan) chooseDraw() bool {
	by, groups := p.Values.Text("by"), len(p.conditions)
	most, usual := p.cohort.PerCondition()
	if p.settings.PerCondition = usual; p.Values.IsSet("per_condition") {
		p.settings.PerCondition = p.Values.Int("per_condition")
	}
	switch {
	case len(p.subjects) < 2:
		p.add(refusal("connICA finds what varies between people, and draws no subject twice in a run. It needs at least 2 subjects, and this study has 1."))
	case most == 0:
		p.add(refusal("A run needs a different subject for each of the %d values of %s, and the %d subjects cannot give that. Use fewer conditions, or compare by another column.", groups, by, len(p.subjects)))
	case p.settings.PerCondition > most:
		p.add(refusal("per_condition: with no subject twice, at most %d scans of each condition can be drawn, not %d.", most, p.settings.PerCondition), p.fix("Draw %d of each", "per_condition", usual))
	default:
		if 2*groups > len(p.scans) && groups > 1 {
			p.add(caution("%s has %d different values among %d scans, and each counts as a group. For a measure such as age, relate it to the traits' weights instead.", by, groups, len(p.scans)))
		} else if p.settings.PerCondition*groups == len(p.scans) {
			p.add(caution("Every run draws all %d scans, so a trait's frequency shows only that FastICA repeats itself, not that the trait survives a change of subjects.", len(p.scans)))
		}
		return true
	}
	return false
}

func (p *connicaPlan) chooseComponents() {
	drawn := p.settings.PerCondition * len(p.conditions)
	most, reason := drawn, fmt.Sprintf("each run draws %d scans", drawn)
	if edges := p.cohort.FC[0].Len() + len(p.shared); edges <= drawn {
		most, reason = edges-1, fmt.Sprintf("a scan has %d edges", edges)
	}
	limit := func(key string, asked int) {
		if asked > most {
			p.add(refusal("%s: %d components are too many, since %s. The maximum is %d.", key, asked, reason, most),
				p.fix("Use %d components", key, max(1, most/2)), p.fix("Use the maximum, %d", key, most))
		}
	}
	limit("components", p.settings.Components)
	if !p.Values.Flag("sweep") {
		return
	}
	if p.sweepFrom, p.sweepTo = p.Values.Int("sweep_from"), min(20, most); p.Values.IsSet("sweep_to") {
		p.sweepTo = p.Values.Int("sweep_to")
	}
	limit("sweep_to", p.sweepTo)
	if p.sweepFrom > p.sweepTo {
		p.add(refusal("The sweep would start at %d components and end at %d. Set sweep_from no higher than sweep_to.", p.sweepFrom, p.sweepTo), p.fix("Start at %d", "sweep_from", min(2, p.sweepTo)))
	}
	if len(p.conditions) == 1 {
		p.add(caution("With no ICC the sweep cannot choose. It will count the robust traits, and %d components will be used.", p.settings.Components))
	}
}

func connicaMemory(t *task) int64 {
	p := planConnica(t)
	largest := p.settings
	largest.Components = max(largest.Components, p.sweepTo)
	regions := int64(p.cohort.Regions)
	written := 3 * 8 * int64(largest.Components+min(len(p.conditions), connicaMostGroups)) * regions * regions
	return p.cohort.Memory(largest, len(p.shared)) + written
}
