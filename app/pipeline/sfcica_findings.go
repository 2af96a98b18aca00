package pipeline

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"gonum.org/v1/gonum/stat"
)

// describeRun records what holds with or without SC.
func (e *sfcicaEvaluation) describeRun() {
	out, survey := e.out, e.plan.survey
	out.Fact("voxels", float64(len(survey.mask.Voxels)))
	out.Fact("low_passed_scans", float64(e.lowPassed))
	counted := 0
	for i := range e.plan.Cohort.Scans {
		if e.plan.tractogram(i) != "" {
			counted++
		}
	}
	out.Fact("tractogram_scans", float64(counted))
	out.Finding("%d networks were estimated in %d of %d scans, over %d voxels. CICA's maps correlate with the template at r = %.2f on average.",
		e.n, len(e.scans), len(e.plan.Cohort.Scans), len(survey.mask.Voxels), e.mean(0, "template_similarity"))

	var poor []int
	for l := range e.n {
		if mean, _ := e.meanSD(func(s int) float64 { return e.models[0].similarity[s][l] }); mean < 0.2 {
			poor = append(poor, l)
		}
	}
	if poor != nil {
		out.Warn("These networks hardly resemble their template (mean r below 0.2), so their results may be noise: %s. Check that the scans lie in the template's space.", e.plan.listNetworks(poor))
	}
	if e.unconverged != nil {
		out.Warn("Some networks were still moving after 100 sweeps in these scans: %s.", strings.Join(e.unconverged, ", "))
	}
	if e.lowPassed > 0 && e.lowPassed < len(e.scans) {
		out.Warn("Only %d of the %d scans could be low-passed, given their repetition times and lengths, so their FNC may differ from the others' for that reason.", e.lowPassed, len(e.scans))
	}
}

func (e *sfcicaEvaluation) mean(model int, measure string) float64 {
	mean, _ := e.meanSD(func(s int) float64 { return e.models[model].measures[measure][s] })
	return mean
}

// describeModels says what SC changed, and gives the method's two cautions.
func (e *sfcicaEvaluation) describeModels(changedCells int) {
	out := e.out
	var unconnected []string
	for s, sc := range e.sc {
		if slices.Max(sc) == 0 {
			unconnected = append(unconnected, e.scans[s].Name())
		}
	}
	if unconnected != nil {
		out.Warn("No streamline joins any two networks in these scans, so sfCICA equals CICA there: %s.", strings.Join(unconnected, ", "))
	}
	if strong, weak := e.shifts(1); !math.IsNaN(strong) {
		out.Finding("With SC, FNC changed by %+.4f on average for the tenth of pairs with the most streamlines, and by %+.4f for the half with the fewest.", strong, weak)
	}
	if len(e.subjects) > 1 && changedCells == 0 {
		out.Finding("No FNC cell differs between the models after correction (paired t over %d subjects, q < 0.05).", len(e.subjects))
	} else if changedCells > 0 {
		out.Finding("The two models differ in %d of the %d FNC cells (paired t, q < 0.05). A difference can be this consistent and still be tiny: read it with its size.", changedCells, connectome.EdgeCount(e.n))
	}
	if similarity := e.mean(0, "sc_similarity"); !math.IsNaN(similarity) {
		out.Finding("FNC correlates with SC at r = %.3f under CICA and %.3f under sfCICA%s.", similarity, e.mean(1, "sc_similarity"), e.tested("sc_similarity"))
	}
	advice := "Before reporting one, run again with shuffle_sc = true and see whether it remains."
	if len(e.models) > 2 {
		advice = "Before reporting one, see whether it remains in this run's shuffled model."
		strong, _ := e.shifts(2)
		out.Finding("With another person's SC, FNC changed by %+.4f for the same best-connected pairs, and correlates with the person's own SC at r = %.3f.", strong, e.mean(2, "sc_similarity"))
	}
	out.Warn("sfCICA raises FNC between connected networks by construction, so a group difference in SC can appear as one in FNC. %s", advice)

	change := e.mean(1, "template_similarity") - e.mean(0, "template_similarity")
	out.Finding("Similarity to the template is r = %.4f under CICA and %.4f under sfCICA%s.", e.mean(0, "template_similarity"), e.mean(1, "template_similarity"), e.tested("template_similarity"))
	out.Warn("The paper reports that SC raises similarity to the template, but in simulations it slightly lowers it. Here it changed by %+.2g: do not take sfCICA's maps to be better on that ground.", change)
}

// tested gives a measure's paired test in brackets, if there is one.
func (e *sfcicaEvaluation) tested(measure string) string {
	t, p := e.pairedT(func(model *sfcicaModel, s int) float64 { return model.measures[measure][s] })
	if math.IsNaN(p) {
		return ""
	}
	return fmt.Sprintf(" (paired t = %.1f, p = %.2g)", t, p)
}

// shifts returns how far a model's FNC lies from CICA's, on average, for each
// scan's best-connected tenth of pairs and for its least-connected half.
func (e *sfcicaEvaluation) shifts(model int) (strong, weak float64) {
	var ofStrong, ofWeak []float64
	for s, sc := range e.sc {
		sorted := slices.Sorted(slices.Values(sc))
		for edge, weight := range sc {
			shift := e.models[model].fnc[s][edge] - e.models[0].fnc[s][edge]
			if weight > 0 && weight >= sorted[len(sorted)*9/10] {
				ofStrong = append(ofStrong, shift)
			} else if weight <= sorted[(len(sorted)-1)/2] {
				ofWeak = append(ofWeak, shift)
			}
		}
	}
	if ofStrong == nil || ofWeak == nil {
		return math.NaN(), math.NaN()
	}
	return stat.Mean(ofStrong, nil), stat.Mean(ofWeak, nil)
}
