package pipeline

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/divergence"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/results"
)

func (r *divergenceRun) writeProcessing() error {
	network, names := atlas.NetworkCodes(r.Regions)
	table := results.NewTable("condition", "network_a", "network_b", "edges", "divergent", "share")
	for c, condition := range r.plan.conditions[1:] {
		for a, row := range divergence.CountBlocks(r.jsd[c], r.threshold, network) {
			for b := a; b < len(row); b++ {
				table.Add(append([]string{condition, names[a], names[b]}, divergenceTallyCells(row[b])...)...)
			}
		}
	}
	return r.Out.Table("processing.tsv", table)
}

func divergenceTallyCells(t divergence.Tally) []string {
	return numberCells(float64(t.Edges), float64(t.Divergent), t.Share())
}

// meanSC counts each subject's matrix once, however many scans share it.
func (r *divergenceRun) meanSC() []float64 {
	type owned struct {
		subject string
		sc      *connectome.Edges
	}
	seen := map[owned]bool{}
	mean, one := make([]float64, len(r.jsd[0])), make([]float64, len(r.jsd[0]))
	for _, at := range r.plan.withSC() {
		scan := r.Cohort.Scans[at]
		if key := (owned{scan.Subject, scan.SC}); !seen[key] {
			seen[key] = true
			scan.SC.Read(one, 0)
			floats.Add(mean, one)
		}
	}
	floats.Scale(1/float64(len(seen)), mean)
	return mean
}

func (r *divergenceRun) relateToStructure(ctx context.Context) error {
	if len(r.plan.withSC()) == 0 {
		return nil
	}
	n, sc := len(r.Regions), r.meanSC()
	search, err := divergence.SearchInformation(ctx, n, sc)
	if err != nil {
		return err
	}
	if unreachable := floats.Count(func(bits float64) bool { return math.IsInf(bits, 1) }, search); unreachable > 0 {
		r.Out.Warn("No structural path joins %d of the %d pairs of regions. They are left out of the search-information bins.", unreachable, len(search))
	}
	if floats.Min(sc) < 0 {
		r.Out.Warn("Some mean SC weights are negative. They count as no connection in the SC bins and in search information.")
	}
	structure := results.NewTable("measure", "processing", "condition", "bin", "from", "to", "edges", "divergent", "share")
	anova := results.NewTable("measure", "processing", "f", "df_between", "df_within", "p")
	network, names := atlas.NetworkCodes(r.Regions)
	for i, fifths := range []divergence.Fifths{divergence.NewFifths(sc, true), divergence.NewFifths(search, false)} {
		measure, kinds := []string{"sc", "search_information"}[i], []string{"centralized", "distributed"}
		if len(names) == 1 {
			kinds = []string{"all"}
		}
		within, between := fifths.Count(r.jsd, r.threshold, network)
		for k, kind := range kinds {
			profile := []divergence.Profile{within, between}[k]
			for c, tallies := range profile {
				for bin, tally := range tallies {
					structure.Add(slices.Concat([]string{measure, kind, r.plan.conditions[c+1]},
						numberCells(float64(bin+1), fifths.Bounds[bin], fifths.Bounds[bin+1]), divergenceTallyCells(tally))...)
				}
			}
			if f := profile.ANOVA(); len(profile) > 1 {
				anova.Add(append([]string{measure, kind}, numberCells(f.F, float64(f.DFBetween), float64(f.DFWithin), f.P)...)...)
			}
		}
	}
	return errors.Join(
		r.Out.Array("sc_mean.npy", []int{n, n}, connectome.Square(n, sc)),
		r.Out.Array("search_information.npy", []int{n, n}, connectome.Square(n, search)),
		r.Out.Table("structure.tsv", structure), r.Out.Table("anova.tsv", anova),
	)
}
