package figures

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/braid/braid/app/results"
)

func (d *divergenceResults) tables() []Table {
	tables := []Table{
		fileTable(d.folder, "conditions", "Conditions", "Each condition's divergent edges and mean divergence, beside what chance gives. p tests the mean divergence; low to high is a 99% interval."),
		selectEdgeRows(Table{Name: "divergent_edges", Title: "Divergent edges", Load: sync.OnceValues(d.edgeTable),
			Help: "The edges at or above the run's percentile. p is by permutation, and q and p_fwe correct it for all the edges of that condition."}),
		selectBlockRows(fileTable(d.folder, "processing", "Processing", "Divergent edges within each network (CP) and between each pair (DP), at the run's percentile.")),
	}
	if d.folder.Has("structure.tsv") {
		tables = append(tables, fileTable(d.folder, "structure", "Structure", "Divergent edges in each fifth of SC weight and of search information, at the run's percentile."))
		if len(d.conditions) > 1 {
			tables = append(tables, fileTable(d.folder, "anova", "ANOVA", "Whether the share of divergent edges differs between the fifths, with conditions as observations."))
		}
	}
	return tables
}

func (d *divergenceResults) edgeTable() (*results.Table, error) {
	cut, err := d.cut(d.percentile.Default)
	if err != nil {
		return nil, err
	}
	columns, stacks := []string{"condition", "region_a", "region_b", "jsd"}, [][][]float64{cut.jsd}
	for _, name := range []string{"p", "q", "p_fwe"} {
		if d.folder.Has(name + ".npy") {
			stack, err := edgeRows(d.folder, name+".npy")
			if err != nil {
				return nil, err
			}
			columns, stacks = append(columns, name), append(stacks, stack)
		}
	}
	type place struct{ condition, edge int }
	var places []place
	for c := range d.conditions {
		for e, v := range cut.divergent(c) {
			if v > 0 {
				places = append(places, place{c, e})
			}
		}
	}
	slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(cut.jsd[b.condition][b.edge], cut.jsd[a.condition][a.edge]) })
	table := results.NewTable(append(columns, "network_a", "network_b", "index_a", "index_b")...)
	for _, at := range places {
		i, j := d.edges.ends[at.edge][0], d.edges.ends[at.edge][1]
		row := []string{d.conditions[at.condition], d.edges.Names[i], d.edges.Names[j]}
		for _, stack := range stacks {
			row = append(row, results.Number(stack[at.condition][at.edge]))
		}
		table.Add(append(row, d.edges.Network(i), d.edges.Network(j), strconv.Itoa(i+1), strconv.Itoa(j+1))...)
	}
	return table, nil
}

func (d *divergenceResults) methods() (string, []Reference) {
	run := &d.folder.Run
	references := []Reference{{
		Authors: []string{"Amico, Enrico", "Arenas, Alex", "Goñi, Joaquín"}, Year: 2019, Journal: "Network Neuroscience", Volume: "3", Pages: "455-474", DOI: "10.1162/netn_a_00072",
		Title: "Centralized and distributed cognitive task processing in the human connectome",
	}}
	var text strings.Builder
	if only := run.Setting("condition"); only != "" {
		fmt.Fprintf(&text, "Only scans of the %s condition were used. ", only)
	}
	fmt.Fprintf(&text, "For each edge between %d regions, we made a histogram of FC over scans in bins of width %s on [−1, 1], and measured the Jensen-Shannon divergence in bits between %s and the baseline, %s (Amico et al. 2019). ",
		len(d.edges.Names), run.Setting("bin_width"), strings.Join(d.conditions, ", "), d.baseline)
	fmt.Fprintf(&text, "Edges at or above percentile %s of the values pooled over conditions (%.3g bits), and above zero, were called divergent.", run.Setting("percentile"), run.Facts["threshold"])
	if len(d.networks) > 1 {
		fmt.Fprintf(&text, " Centralized and distributed processing were the shares of divergent edges within and between %d networks.", len(d.networks))
	}
	text.WriteString(d.unassigned())
	if d.folder.Has("structure.tsv") {
		text.WriteString(" These shares were also found in five percentile bins of group-mean SC weight, over connected edges, and of search information (Goñi et al. 2014), without memory and averaged over both directions")
		if len(d.conditions) > 1 {
			text.WriteString(", and compared across bins by one-way ANOVA with conditions as observations")
		}
		text.WriteString(".")
		references = append(references, Reference{
			Authors: []string{"Goñi, Joaquín", "van den Heuvel, Martijn P.", "Avena-Koenigsberger, Andrea", "Velez de Mendizabal, Nieves", "Betzel, Richard F.", "Griffa, Alessandra", "Hagmann, Patric", "Corominas-Murtra, Bernat", "Thiran, Jean-Philippe", "Sporns, Olaf"},
			Year:    2014, Journal: "Proceedings of the National Academy of Sciences", Volume: "111", Pages: "833-838", DOI: "10.1073/pnas.1315529111",
			Title: "Resting-brain functional connectivity predicted by analytic measures of network communication",
		})
	}
	if run.Number("permutations") > 0 {
		fmt.Fprintf(&text, " Each condition's mean divergence, and each edge's, was tested against %s permutations of its labels with the baseline's: within subject where subjects had both, and between whole subjects otherwise. Edges were corrected within each condition by false discovery rate (Benjamini and Hochberg 1995) and by the largest divergence of each permutation.", run.Setting("permutations"))
		references = append(references, benjaminiHochberg1995)
	}
	if run.Number("surrogates") > 0 {
		fmt.Fprintf(&text, " Counts of divergent edges were also compared with those of %s cohorts of amplitude-adjusted Fourier transform surrogates (Theiler et al. 1992), with independent phases for each region.", run.Setting("surrogates"))
		references = append(references, Reference{
			Authors: []string{"Theiler, James", "Eubank, Stephen", "Longtin, André", "Galdrikian, Bryan", "Farmer, J. Doyne"}, Year: 1992, Journal: "Physica D", Volume: "58", Pages: "77-94", DOI: "10.1016/0167-2789(92)90102-S",
			Title: "Testing for nonlinearity in time series: the method of surrogate data",
		})
	}
	return text.String(), references
}
