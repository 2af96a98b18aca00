package pipeline

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/stats"
)

func countAtMost(values []float64, level float64) int {
	return floats.Count(func(v float64) bool { return v <= level }, values)
}

// conclude says what was found, and returns the counts of models.tsv.
func (e compareEdges) conclude(blocks *stats.Fit) []string {
	fit, q, permuted := e.fit, e.Values.Float("q"), e.fit.NullMaxT != nil
	whose := map[string]string{"sfcica": "sfCICA: ", "cica": "CICA: ", "shuffled": "sfCICA with shuffled SC: "}[e.model.name]
	tested, raw, fdr, family := countAtMost(fit.P, 1), countAtMost(fit.P, compareAlpha), countAtMost(fit.Q, q), countAtMost(fit.FamilyP, compareAlpha)
	e.warnOfUntested(whose)

	var found []string
	if fdr > 0 {
		found = append(found, fmt.Sprintf("%d of %d edges %s at a false discovery rate of %g.", fdr, tested, e.contrast(), q))
	}
	if family > 0 {
		found = append(found, fmt.Sprintf("Edges with a family-wise p ≤ 0.05: %d, the strongest being %s.", family, e.edgeName(compareOrder(fit)[0])))
	}
	inComponents := 0
	for i, component := range fit.Components {
		if component.P <= compareAlpha {
			inComponents += len(component.Edges)
			found = append(found, fmt.Sprintf("Component %d, of %d connected edges, is larger than chance gives (network-based statistic, p = %.2g). That speaks for the component, and for no single edge.",
				i+1, len(component.Edges), component.P))
		}
	}
	if survivors := countAtMost(blocks.Q, q); survivors > 0 && len(blocks.Q) > 1 {
		found = append(found, fmt.Sprintf("The means of %d of %d network blocks %s at a false discovery rate of %g.", survivors, len(blocks.Q), e.contrast(), q))
	}

	switch {
	case tested == 0:
		e.Out.Finding("%sNo edge could be tested.", whose)
	case found == nil:
		e.Out.Finding("%sNothing survives correction: no edges %s by more than chance explains. %s That is no proof that there is no effect.", whose, e.contrast(), e.nearestMiss(raw, tested))
	case fdr == 0:
		e.Out.Finding("%sNo edge survives correction for a false discovery rate of %g. %s", whose, q, e.nearestMiss(raw, tested))
	}
	for _, sentence := range found {
		e.Out.Finding("%s%s", whose, sentence)
	}
	if !permuted {
		return numberCells(float64(tested), float64(raw), float64(fdr), math.NaN(), math.NaN())
	}
	return numberCells(float64(tested), float64(raw), float64(fdr), float64(family), float64(inComponents))
}

func (e compareEdges) nearestMiss(raw, tested int) string {
	miss := fmt.Sprintf("%d of %d have an uncorrected p ≤ 0.05, where chance gives %.0f on average; the smallest q is %.2g",
		raw, tested, compareAlpha*float64(tested), e.fit.Q[compareOrder(e.fit)[0]])
	if components := e.fit.Components; len(components) > 0 && components[0].P > compareAlpha {
		miss += fmt.Sprintf(", and the largest component (size %d) has p = %.2g", len(components[0].Edges), components[0].P)
	}
	return miss + "."
}

func (e compareEdges) edgeName(edge int) string {
	return e.Regions[e.ends[edge][0]].Name + " – " + e.Regions[e.ends[edge][1]].Name
}

func (e compareEdges) warnOfUntested(whose string) {
	var constant, infinite []string
	for edge := range e.ends {
		if !math.IsNaN(e.fit.T[edge]) {
			continue
		}
		var sum float64
		for cell := range e.plan.design.Cells {
			sum += float64(e.fit.Cells[cell*len(e.ends)+edge])
		}
		if name := e.edgeName(edge); math.IsNaN(sum) || math.IsInf(sum, 0) {
			infinite = append(infinite, name)
		} else {
			constant = append(constant, name)
		}
	}
	if constant != nil {
		e.Out.Warn("%s%d of %d edges cannot be tested, being constant across subjects or within each group: %s. They are NaN in the results. Were the matrices thresholded?",
			whose, len(constant), len(e.ends), someOf(constant))
	}
	if infinite != nil {
		e.Out.Warn("%s%d of %d edges cannot be tested, since r is 1 or −1 in some scan and has no Fisher z: %s. They are NaN in the results. Set fisher_z to false to test r.",
			whose, len(infinite), len(e.ends), someOf(infinite))
	}
}
