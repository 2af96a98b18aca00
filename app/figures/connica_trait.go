package figures

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connica"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/render"
)

// Above this share of the weights' variation, a trait is one subject's.
const connicaOnePerson = 0.5

type connicaPart string

const (
	connicaFC connicaPart = "FC"
	connicaSC connicaPart = "SC"
)

func (t connicaTrait) figures() []Figure {
	figures := []Figure{t.summary(t.figure("summary", "summary", ""), "", t), t.weights(), t.matrix(connicaFC)}
	if t.hybrid {
		figures = append(figures, t.matrix(connicaSC), t.bothBlocks())
	} else {
		figures = append(figures, t.blocks(connicaFC))
	}
	figures = append(figures, t.maskMatrix(), t.strength(connicaAlone))
	if circuit := t.circuit(connicaAlone); t.placed {
		figures = append(append(figures, t.surface(connicaAlone)), circuit...)
	} else {
		figures = append(figures, circuit[1:]...)
	}
	if t.folder.Has("null_runs.tsv") {
		figures = append(figures, t.nullSizes())
	}
	return figures
}

func (t connicaTrait) name() string   { return fmt.Sprintf("Trait %d", t.index+1) }
func (t connicaTrait) personal() bool { return t.topShare > connicaOnePerson }

func (t connicaTrait) figure(suffix, title, help string) Figure {
	name := t.name()
	if t.personal() {
		name += " (one person)"
	}
	return Figure{Name: fmt.Sprintf("trait_%d_%s", t.index+1, suffix), Title: name + ": " + title, Group: name, Help: help}
}

func (t connicaTrait) sensitivity() string {
	text := "ICC = " + strings.Replace(fmt.Sprintf("%.2f", t.icc), "-", "−", 1)
	if !math.IsNaN(t.p) {
		text += ", " + stated("p", t.p)
	}
	return text
}

// introduction is what every caption says of the trait.
func (t connicaTrait) introduction() string {
	text := fmt.Sprintf("%s was found in %.0f%% of %s runs", t.name(), 100*t.frequency, t.folder.Run.Setting("runs"))
	if t.hasICC() {
		text += " (" + t.sensitivity() + ")"
	}
	if t.personal() {
		text += fmt.Sprintf(", but it describes one person: subject %s holds %.0f%% of the variation in its weights", t.topSubject, 100*t.topShare)
	}
	return text + "."
}

func (t connicaTrait) pattern() (connica.Pattern, error) {
	patterns, err := t.patterns()
	if err != nil {
		return connica.Pattern{}, err
	}
	return patterns[t.index], nil
}

// part returns a value for every edge, NaN where SC was not used.
func (t connicaTrait) part(part connicaPart) ([]float64, error) {
	p, err := t.pattern()
	if err != nil || part == connicaFC {
		return p.FC, err
	}
	return t.spread(p.Shared, func(i int) float64 { return p.SC[i] }, math.NaN()), nil
}

func connicaMarks(view View) string {
	if view.Style.View == "boxes" {
		return "Boxes mark the median and quartiles, and whiskers the 5th and 95th percentiles."
	}
	return "White dots mark the mean, and whiskers the 5th and 95th percentiles."
}

func (c *connicaResults) aboutWeights(view View) string {
	const weight = "Each scan's weight, the covariance of its connections with the trait"
	if !c.hasICC() {
		return weight + ", in the order of the scans. With one group there is no ICC."
	}
	text := weight + ", by " + c.folder.Run.Setting("by") + ". " + connicaMarks(view)
	if !math.IsNaN(c.traits[0].p) {
		text += " The ICC's p is from " + c.folder.Run.Setting("permutations") + " permutations, and is not corrected for the number of traits."
	}
	return text
}

func (t connicaTrait) weights() Figure {
	f := t.figure("weights", "weights", "A weight says how much of the trait a scan has. Compare scans with each other: zero has no special meaning. "+
		"An ICC near 1 means that the groups hardly overlap; a small p with a small ICC means a real but slight difference.")
	if t.hasICC() {
		f.Title += " (" + t.sensitivity() + ")"
	}
	f.WidthMM, f.HeightMM = oneColumn, 62
	f.draw = func(view View) (render.Chart, string, error) {
		table, err := t.folder.Table("weights.tsv")
		if err != nil {
			return nil, "", err
		}
		weights, scans := table.Numbers(fmt.Sprintf("trait_%d", t.index+1)), table.Texts("subject")
		if conditions := table.Texts("condition"); len(slices.Compact(slices.Clone(conditions))) > 1 {
			for i, condition := range conditions {
				scans[i] += " " + condition
			}
		}
		chart := connicaScanBars(scans, weights)
		if t.hasICC() {
			chart, err = t.groupedWeights(scans, weights)
		}
		return chart, sentences(t.introduction(), t.aboutWeights(view)), err
	}
	return f
}

func connicaScanBars(scans []string, weights []float64) render.Chart {
	chart := render.Bars{CategoryLabel: "Scan", Axis: render.Axis{Label: "Weight"}, Series: []render.Heights{{Name: "Weight", Values: weights}}}
	for _, scan := range scans {
		chart.Categories = append(chart.Categories, render.Category{Label: scan})
	}
	return chart
}

func (c *connicaResults) groupedWeights(scans []string, weights []float64) (render.Chart, error) {
	table, err := c.folder.Table("groups.tsv")
	if err != nil {
		return nil, err
	}
	groups, names := stats.Codes(table.Texts("group"))
	samples := render.Samples{Name: "Weight", Values: make([][]float64, len(names)), Labels: make([][]string, len(names))}
	for scan, group := range groups {
		samples.Values[group], samples.Labels[group] = append(samples.Values[group], weights[scan]), append(samples.Labels[group], scans[scan])
	}
	chart := render.Violins{Axis: render.Axis{Label: "Weight"}, Series: []render.Samples{samples}}
	for _, name := range names {
		chart.Categories = append(chart.Categories, render.Category{Label: name})
	}
	return chart, nil
}

func (c *connicaResults) aboutMatrix(part connicaPart) string {
	if part == connicaSC {
		return fmt.Sprintf("The SC part: the trait's values on the structural correlations of the %.0f edges that the cohort shares. Other edges are grey, and the colour range is not that of the FC part.", c.folder.Run.Facts["sc_edges"])
	}
	if c.edges.Networks == nil {
		return "The FC part, in SD of the whole trait, with regions in the order of the data."
	}
	return "The FC part, in SD of the whole trait, with regions sorted by network."
}

func (t connicaTrait) matrix(part connicaPart) Figure {
	help := "In a scan with a high weight, positive edges are stronger than in other scans, and negative ones weaker. These are not correlations, and no edge is tested."
	if part == connicaSC {
		help = "In a scan with a high weight, the two regions of a positive edge are wired more alike to the rest of the brain. It does not show streamline counts. " +
			"SC is the same in all of a subject's scans, so it cannot change with the task."
	}
	f := t.figure(strings.ToLower(string(part)), string(part), help)
	f.WidthMM, f.HeightMM = oneColumn, 76
	f.draw = func(View) (render.Chart, string, error) {
		values, err := t.part(part)
		chart := render.Matrix{Regions: t.edges.Regions, Values: values, Scale: render.Scale{Label: "Trait value (SD)", Signed: true, Robust: true}}
		return chart, sentences(t.introduction(), t.aboutMatrix(part)), err
	}
	return f
}
