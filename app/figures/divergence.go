package figures

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

func init() { register("divergence", describeDivergence) }

type divergenceResults struct {
	folder *results.Folder
	edges  edgeIndex
	brains *brains
	// summary is conditions.tsv. Conditions are counted without the baseline.
	summary    *results.Table
	baseline   string
	conditions []string
	network    []int
	networks   []string
	percentile Slider
	jsd        func() ([][]float64, error)

	mutex sync.Mutex
	last  *divergenceCut
}

// divergenceCut is the divergences with the threshold that a slider gives them.
type divergenceCut struct {
	jsd                   [][]float64
	percentile, threshold float64
	blocks                []divergence.Blocks
	all                   divergence.Tally
}

func describeDivergence(folder *results.Folder) (contents, error) {
	summary, err := folder.Table("conditions.tsv")
	if err != nil {
		return contents{}, err
	}
	histograms, err := folder.Table("histograms.tsv")
	if err != nil {
		return contents{}, err
	}
	if len(summary.Rows) == 0 || len(histograms.Rows) != len(summary.Rows)+1 {
		return contents{}, errors.New(folder.Path("conditions.tsv") + " does not list the conditions of histograms.tsv. Restore it, or run the analysis again")
	}
	names, chosen := histograms.Texts("condition"), folder.Run.Number("percentile")
	d := &divergenceResults{
		folder: folder, edges: newEdgeIndex(folder), brains: brainsOf(folder), summary: summary, baseline: names[0], conditions: names[1:],
		jsd: sync.OnceValues(func() ([][]float64, error) { return edgeRows(folder, "jsd.npy") }),
		percentile: Slider{
			Key: "percentile", Label: "Percentile", Min: min(75, chosen), Max: max(99.9, chosen), Step: 0.1, Default: chosen,
			Help: "Edges at or above this percentile of all conditions' divergences count as divergent.",
		},
	}
	d.network, d.networks = atlas.NetworkCodes(folder.Regions)
	methods, references := d.methods()
	return contents{title: "Jensen-Shannon divergence", figures: d.figures(), tables: d.tables(), methods: methods, references: references}, nil
}

func (d *divergenceResults) figures() []Figure {
	figures := []Figure{d.overview(), d.workflow(), d.allMatrices()}
	if len(d.conditions) == 1 {
		figures = append(figures, d.divergentMatrix(0, "divergent_matrix", "Edges"))
	}
	figures = append(figures, d.edgeHistograms())
	// With one condition and no networks, the share is only the percentile again.
	if len(d.conditions) > 1 || len(d.networks) > 1 {
		figures = append(figures, d.processing())
	}
	if len(d.networks) > 1 {
		figures = append(figures, d.processingByNetwork(), d.processingScatter(), d.blockMatrix())
	}
	if d.folder.Has("search_information.npy") {
		figures = append(figures, d.structure(), d.structuralMatrices())
	}
	figures = append(figures, d.nulls()...)
	figures = append(figures, d.onTheBrain()...)
	if len(d.conditions) > 1 {
		for c, suffix := range plaintext.FileNames(d.conditions) {
			group := "Condition: " + d.conditions[c]
			figures = append(figures, d.jsdMatrix(c, "jsd_of_"+suffix, group), d.divergentMatrix(c, "divergent_in_"+suffix, group), d.glass(c, "brain_in_"+suffix, group))
		}
	}
	return figures
}

// cut keeps its last answer, which the panels of a figure share.
func (d *divergenceResults) cut(percentile float64) (*divergenceCut, error) {
	jsd, err := d.jsd()
	if err != nil {
		return nil, err
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.last == nil || d.last.percentile != percentile {
		cut := &divergenceCut{jsd: jsd, percentile: percentile, threshold: divergence.Threshold(jsd, percentile)}
		for _, edges := range jsd {
			cut.blocks = append(cut.blocks, divergence.CountBlocks(edges, cut.threshold, d.network))
			cut.all = cut.all.Plus(divergence.Count(edges, cut.threshold))
		}
		d.last = cut
	}
	return d.last, nil
}

// sliding gives a figure the percentile slider, and its caption the threshold.
func (d *divergenceResults) sliding(f Figure, draw func(*divergenceCut, View) (render.Chart, string, error)) Figure {
	f.Sliders = []Slider{d.percentile}
	f.draw = func(view View) (render.Chart, string, error) {
		cut, err := d.cut(view.Threshold(d.percentile))
		if err != nil {
			return nil, "", err
		}
		chart, caption, err := draw(cut, view)
		return chart, caption + " " + cut.rule() + " " + d.verdict(), err
	}
	return f
}

func (cut *divergenceCut) rule() string {
	return fmt.Sprintf("Divergent edges are those at or above percentile %.4g of all conditions together (%s bits): %s of %s, or %.1f%%.",
		cut.percentile, render.FormatNumber(cut.threshold), render.FormatNumber(float64(cut.all.Divergent)), render.FormatNumber(float64(cut.all.Edges)), 100*cut.all.Share())
}

// divergent returns a condition's divergences, with 0 for edges under the threshold.
func (cut *divergenceCut) divergent(c int) []float64 {
	kept := make([]float64, len(cut.jsd[c]))
	for e, v := range cut.jsd[c] {
		if divergence.Divergent(v, cut.threshold) {
			kept[e] = v
		}
	}
	return kept
}

// withP names a condition with its permutation p.
func (d *divergenceResults) withP(c int) string {
	if p := d.summary.Numbers("p")[c]; !math.IsNaN(p) {
		return d.conditions[c] + " (" + stated("p", p) + ")"
	}
	return d.conditions[c]
}

// verdict is the permutation test, which goes beside every result.
func (d *divergenceResults) verdict() string {
	var alike []string
	largest := 0.0
	for c, p := range d.summary.Numbers("p") {
		if largest = max(largest, p); p > 0.05 {
			alike = append(alike, d.withP(c))
		}
	}
	switch {
	case math.IsNaN(largest):
		return "No permutations were run, so this does not show that anything differs by more than chance."
	case alike != nil:
		return fmt.Sprintf("Mean divergence is not significantly greater than with shuffled labels in %s, where divergent edges may be noise.", strings.Join(alike, ", "))
	case len(d.conditions) == 1:
		return fmt.Sprintf("Mean divergence exceeds that with shuffled labels (%s).", stated("p", largest))
	}
	return fmt.Sprintf("Mean divergence exceeds that with shuffled labels in every condition (largest %s).", stated("p", largest))
}
