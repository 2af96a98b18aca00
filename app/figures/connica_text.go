package figures

import (
	"fmt"
	"math"
	"strconv"
	"sync"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

func (c *connicaResults) tables() []Table {
	strength := fileTable(c.folder, "nodal_strength", "Nodal strength", "The number of mask edges at each region, at the run's percentile.")
	strength.Select = func(row int) render.Selection { return render.Selection{Regions: []int{row}} }
	tables := []Table{
		fileTable(c.folder, "traits", "Traits", "frequency is the share of runs that found a trait. icc says how well its weights tell the groups apart; p is by permutation, and q corrects it for the number of traits. "+
			"A top_subject_share above 0.5 means that the trait is one person. fc_share is how much of the trait lies in FC."),
		fileTable(c.folder, "weights", "Weights", "How much of each trait each scan has. Use these to relate a trait to age, scores or diagnosis."),
		selectEdgeRows(Table{
			Name: "mask_edges", Title: "Edges of the masks", Load: sync.OnceValues(c.maskTable),
			Help: "The edges of each trait's " + c.maskName() + " at the run's percentile, with the trait's values there.",
		}),
		strength,
		fileTable(c.folder, "runs", "Runs", "The principal components kept in each run, and whether its FastICA converged."),
	}
	if c.folder.Has("sweep.tsv") {
		tables = append(tables, fileTable(c.folder, "sweep", "Sweep", "The robust traits and their mean ICC for each number of components. score is their product."))
	}
	if c.folder.Has("null.tsv") {
		tables = append(tables, fileTable(c.folder, "null", "Rewired SC", "The median size of each trait's joint mask over runs, with real and with rewired SC, and the share of runs in which the real one is larger. "+
			"A low mean_fc_likeness means that the rewired runs did not find the trait at all."))
	}
	return tables
}

func (c *connicaResults) maskTable() (*results.Table, error) {
	table := results.NewTable("trait", "region_a", "region_b", "fc", "sc", "network_a", "network_b", "index_a", "index_b")
	for _, t := range c.traits {
		p, err := t.pattern()
		if err != nil {
			return nil, err
		}
		sc := c.spread(p.Shared, func(i int) float64 { return p.SC[i] }, math.NaN())
		for _, e := range p.Mask(c.percentile.Default) {
			i, j := c.edges.ends[e][0], c.edges.ends[e][1]
			table.Add(strconv.Itoa(t.index+1), c.edges.Names[i], c.edges.Names[j], results.Number(p.FC[e]), results.Number(sc[e]),
				c.edges.Network(i), c.edges.Network(j), strconv.Itoa(i+1), strconv.Itoa(j+1))
		}
	}
	return table, nil
}

var (
	amicoGoni2018 = Reference{
		Authors: []string{"Amico, Enrico", "Goñi, Joaquín"}, Year: 2018, Journal: "Network Neuroscience", Volume: "2", Pages: "306-322", DOI: "10.1162/netn_a_00049",
		Title: "Mapping hybrid functional-structural connectivity traits in the human connectome",
	}
	amico2017 = Reference{
		Authors: []string{"Amico, Enrico", "Marinazzo, Daniele", "Di Perri, Carol", "Heine, Lizette", "Annen, Jitka", "Martial, Charlotte",
			"Dzemidzic, Mario", "Kirsch, Murielle", "Bonhomme, Vincent", "Laureys, Steven", "Goñi, Joaquín"},
		Year: 2017, Journal: "NeuroImage", Volume: "148", Pages: "201-211", DOI: "10.1016/j.neuroimage.2017.01.020",
		Title: "Mapping the functional connectome traits of levels of consciousness",
	}
	hyvarinenOja2000 = Reference{
		Authors: []string{"Hyvärinen, Aapo", "Oja, Erkki"}, Year: 2000, Journal: "Neural Networks", Volume: "13", Pages: "411-430", DOI: "10.1016/S0893-6080(00)00026-5",
		Title: "Independent component analysis: algorithms and applications",
	}
	shroutFleiss1979 = Reference{
		Authors: []string{"Shrout, Patrick E.", "Fleiss, Joseph L."}, Year: 1979, Journal: "Psychological Bulletin", Volume: "86", Pages: "420-428", DOI: "10.1037/0033-2909.86.2.420",
		Title: "Intraclass correlations: uses in assessing rater reliability",
	}
)

func (c *connicaResults) methods() (string, []Reference) {
	run := &c.folder.Run
	var text []string
	say := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }
	references := []Reference{amicoGoni2018, hyvarinenOja2000}
	if only := run.Setting("condition"); only != "" {
		say("Only scans of the %s condition were used.", only)
	}
	if c.hybrid {
		say("Connectivity traits were found by hybrid connICA (Amico and Goñi 2018). Each scan's profile was its %d FC edges between %d regions, followed by the structural correlations "+
			"(Pearson r between two regions' SC weights to all others) of the %.0f edges present in at least %.4g%% of subjects.",
			len(c.edges.ends), len(c.edges.Names), run.Facts["sc_edges"], 100*run.Number("sc_consensus"))
	} else {
		say("Connectivity traits were found by connICA (Amico et al. 2017), with the resampling of Amico and Goñi (2018). Each scan's profile was its %d FC edges between %d regions.", len(c.edges.ends), len(c.edges.Names))
		references = append(references, amico2017)
	}
	drawn := fmt.Sprintf("%g scans", run.Facts["per_condition"])
	if run.Facts["scans_drawn"] > run.Facts["per_condition"] {
		drawn += " for each value of " + run.Setting("by")
	}
	say("In each of %s runs we drew %s, with no subject twice, kept the principal components that held %.4g%% of the variance and no fewer than were sought (median %g), "+
		"and sought %g independent components among them by symmetric FastICA with the %s nonlinearity (Hyvärinen and Oja 2000), damped where it failed to climb.",
		run.Setting("runs"), drawn, 100*run.Number("variance"), run.Facts["pca_components"], run.Facts["components"], run.Setting("nonlinearity"))
	if failed := int(run.Facts["unconverged_runs"]); failed > 0 {
		say("It did not converge in %s.", lists.Count(failed, "run"))
	}
	if sweep, err := c.folder.Table("sweep.tsv"); err == nil && run.Facts["sweep_choice"] > 0 {
		tried := sweep.Texts("components")
		say("That number was chosen from %s to %s as the one with the largest product of the number of robust traits and their mean ICC.", tried[0], tried[len(tried)-1])
	}
	say("Components that matched at |r| ≥ %s in at least %.4g%% of runs were aligned in sign and averaged, giving %s. A scan's weight on a trait was the covariance of its profile with the trait.",
		run.Setting("match"), 100*run.Number("min_frequency"), lists.Count(len(c.traits), "robust trait"))
	if c.hasICC() {
		say("Sensitivity to %s was the intraclass correlation ICC(1,1) of the weights (Shrout and Fleiss 1979).", run.Setting("by"))
		references = append(references, shroutFleiss1979)
		if run.Number("permutations") > 0 {
			say("It was tested against %s permutations of the labels, within subject where subjects had several, and corrected over traits by false discovery rate (Benjamini and Hochberg 1995).", run.Setting("permutations"))
			references = append(references, benjaminiHochberg1995)
		}
	}
	say("%s Nodal strength is the number of those edges at a region.", c.maskRule(View{}))
	if c.folder.Has("null.tsv") {
		say("As a null, the same runs were repeated after up to %s degree-preserving swaps in each SC, which changed %.0f%% of the edges, reading structural correlations on the real cohort's edges; "+
			"in each run, a trait's joint mask was compared in size with that of the rewired component most like it in FC.", run.Setting("swaps"), 100*run.Facts["moved_edges"])
	}
	return sentences(text...), references
}
