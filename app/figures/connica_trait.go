package figures

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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

func (c *connicaResults) aboutWeights() string {
	const weight = "Each scan's weight, the covariance of its connections with the trait"
	if !c.hasICC() {
		return weight + ", in the order of the scans. With one group there is no ICC."
	}
	text := weight + ", by " + c.folder.Run.Setting("by") + ". Lines mark the mean and the 5th and 95th percentiles."
	if !math.IsNaN(c.traits[0].p) {
		text += " The ICC's p is from " + c.folder.Run.Setting("permutations") + " permutations, and is not corrected for the number of traits."
	}
	return text
}

func (t connicaTrait) weights() Figure {
	f := t.figure("weights", "weights", "A weight says how much of the trait a scan has. Compare scans with each other: zero has no special meaning. "+
		"An ICC near 1 means that the groups hardly overlap; a small p with a small ICC means a real but slight difference.")
	if t.hasICC() {
		f.Title = f.Group + ": " + t.sensitivity()
	}
	f.WidthMM, f.HeightMM = oneColumn, 62
	f.draw = func(View) (render.Chart, string, error) {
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
		return chart, sentences(t.introduction(), t.aboutWeights()), err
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
		return fmt.Sprintf("The SC part: the trait's values on the structural correlations of the %.0f edges that the cohort shares. Other edges are blank.", c.folder.Run.Facts["sc_edges"])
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

// byNetwork reports whether there are networks enough to make blocks of.
func (c *connicaResults) byNetwork() bool {
	_, networks := stats.Codes(c.edges.Networks)
	return len(networks) > 1
}

func (c *connicaResults) aboutBlocks() string {
	const marks = " Lines in a violin mark its mean and its 5th and 95th percentiles, and the dashed line is the mean over the whole brain."
	if !c.byNetwork() {
		return "The trait's values on the edges of the five regions where they are largest (by mean absolute value); regions stand in for blocks, as they are not divided into networks." + marks
	}
	return "The trait's values in the five network blocks where they are largest (by mean absolute value). Blocks within a network have its colour, and those between two are grey." + marks
}

const connicaBlocksHelp = "Where the trait is concentrated. A violin far from the dashed line is a block that moves as a whole. Blocks are chosen for being extreme, so this is no test."

func (t connicaTrait) blocks(part connicaPart) Figure {
	f := t.figure("blocks", "strongest "+string(part)+" blocks", connicaBlocksHelp)
	if !t.byNetwork() {
		f.Title = f.Group + ": strongest " + string(part) + " regions"
	}
	f.WidthMM, f.HeightMM = oneColumn, 62
	f.draw = func(View) (render.Chart, string, error) {
		values, err := t.part(part)
		if err != nil {
			return nil, "", err
		}
		return t.strongestBlocks(values), sentences(t.introduction(), t.aboutBlocks()), nil
	}
	return f
}

func (t connicaTrait) bothBlocks() Figure {
	f := t.figure("blocks", "where it is strongest", connicaBlocksHelp)
	f.WidthMM, f.HeightMM = twoColumns, 66
	f.draw = func(view View) (render.Chart, string, error) {
		s := connicaSheet{grid: render.Grid{Columns: 2}}
		for _, part := range []connicaPart{connicaFC, connicaSC} {
			panel := t.blocks(part)
			panel.Title = string(part)
			s.add(panel, view, 1, t.aboutBlocks())
		}
		return s.finish(t.introduction())
	}
	return f
}

func (c *connicaResults) strongestBlocks(edges []float64) render.Chart {
	const shown, fewestEdges = 5, 3
	network, networks := stats.Codes(c.edges.Networks)
	byNetwork, blocks := c.byNetwork(), map[int][]float64{}
	for e, v := range edges {
		switch i, j := c.edges.ends[e][0], c.edges.ends[e][1]; {
		case math.IsNaN(v):
		case byNetwork:
			block := min(network[i], network[j])*len(networks) + max(network[i], network[j])
			blocks[block] = append(blocks[block], v)
		default:
			blocks[i], blocks[j] = append(blocks[i], v), append(blocks[j], v)
		}
	}
	sizes := map[int]float64{}
	for block, values := range blocks {
		if len(values) >= fewestEdges {
			sizes[block] = floats.Norm(values, 1) / float64(len(values))
		}
	}
	if len(sizes) == 0 {
		return render.Message{Text: "There are too few edges to show a distribution."}
	}
	order := slices.SortedFunc(maps.Keys(sizes), func(a, b int) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), a-b) })
	mean := stat.Mean(slices.DeleteFunc(slices.Clone(edges), math.IsNaN), nil)
	chart := render.Violins{
		Axis:   render.Axis{Label: "Value (SD)", References: []render.Reference{{Value: mean, Label: "Whole-brain mean"}}},
		Series: []render.Samples{{Name: "Trait value", Colour: render.Grey()}},
	}
	for _, block := range order[:min(shown, len(order))] {
		var category render.Category
		if !byNetwork {
			category = render.Category{Label: c.edges.Names[block], Selection: render.Selection{Regions: []int{block}}}
		} else {
			a, b := networks[block/len(networks)], networks[block%len(networks)]
			category = render.Category{Label: cmp.Or(a, "other") + "–" + cmp.Or(b, "other"), Selection: render.Selection{Block: &[2]string{a, b}}}
			if a == b {
				category.Label, category.Network = cmp.Or(a, "other"), a
			}
		}
		chart.Categories, chart.Series[0].Values = append(chart.Categories, category), append(chart.Series[0].Values, blocks[block])
	}
	return chart
}
