package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/braid/braid/analysis/connica"
	"github.com/braid/braid/app/results"
)

func init() { register("connica", describeConnica) }

const (
	connicaMain   = "Main figures"
	connicaChecks = "Checks"
)

type connicaResults struct {
	folder *results.Folder
	edges  edgeIndex
	brains *brains
	// hybrid says that SC was used, and placed that some region has coordinates.
	hybrid, placed    bool
	traits            []connicaTrait
	percentile        Slider
	shared            func() ([]int, error)
	patterns, rewired func() ([]connica.Pattern, error)
}

// connicaTrait is a row of traits.tsv.
type connicaTrait struct {
	*connicaResults
	index                       int
	frequency, icc, p, topShare float64
	topSubject                  string
}

func describeConnica(folder *results.Folder) (contents, error) {
	summary, err := folder.Table("traits.tsv")
	if err != nil {
		return contents{}, err
	}
	c := &connicaResults{
		folder: folder, edges: newEdgeIndex(folder), brains: brainsOf(folder),
		hybrid: folder.Has("traits_sc.npy"), placed: unplaced(folder.Regions) < len(folder.Regions),
		percentile: Slider{
			Key: "percentile", Label: "Mask percentile", Min: 75, Max: 99.5, Step: 0.5, Default: folder.Run.Number("percentile"),
			Help: "At 95, the mask takes the edges outside a trait's 5th to 95th percentiles. Lower it for more edges.",
		},
	}
	c.shared = sync.OnceValues(c.readShared)
	c.patterns = sync.OnceValues(func() ([]connica.Pattern, error) { return c.readPatterns("traits") })
	c.rewired = sync.OnceValues(func() ([]connica.Pattern, error) { return c.readPatterns("null") })
	for i := range summary.Rows {
		c.traits = append(c.traits, connicaTrait{
			connicaResults: c, index: i, frequency: summary.Numbers("frequency")[i], icc: summary.Numbers("icc")[i], p: summary.Numbers("p")[i],
			topShare: summary.Numbers("top_subject_share")[i], topSubject: summary.Texts("top_subject")[i],
		})
	}
	title := "connICA"
	if c.hybrid {
		title = "Hybrid connICA"
	}
	methods, references := c.methods()
	return contents{title: title, figures: c.figures(), tables: c.tables(), methods: methods, references: references}, nil
}

func (c *connicaResults) figures() []Figure {
	figures := []Figure{c.overview()}
	if len(c.traits) > 0 {
		figures = append(figures, c.circuits(), c.centrality(), c.allTraits())
		if c.folder.Has("fc_mean.npy") {
			figures = append(figures, c.oneEdge())
		}
		if !c.placed {
			// One figure says how to get a brain, in place of several a trait.
			f := c.leading()[0].surface(connicaAlone)
			f.Name, f.Title, f.Group = "brain", "On the brain", connicaMain
			figures = append(figures, f)
		}
	}
	for _, t := range c.traits {
		figures = append(figures, t.figures()...)
	}
	return append(figures, c.checks()...)
}

func (c *connicaResults) readShared() (shared []int, err error) {
	if !c.hybrid {
		return nil, nil
	}
	kept, err := edgeRows(c.folder, "kept_edges.npy")
	if err != nil {
		return nil, err
	}
	for e, v := range kept[0] {
		if v != 0 {
			shared = append(shared, e)
		}
	}
	return shared, nil
}

func (c *connicaResults) readPatterns(prefix string) ([]connica.Pattern, error) {
	shared, err := c.shared()
	if err != nil {
		return nil, err
	}
	fc, err := edgeRows(c.folder, prefix+"_fc.npy")
	var sc [][]float64
	if err == nil && c.hybrid {
		sc, err = edgeRows(c.folder, prefix+"_sc.npy")
	}
	if err != nil {
		return nil, err
	}
	patterns := make([]connica.Pattern, len(fc))
	for t := range patterns {
		patterns[t] = connica.Pattern{FC: fc[t], Shared: shared}
		for _, e := range shared {
			patterns[t].SC = append(patterns[t].SC, sc[t][e])
		}
	}
	return patterns, nil
}

// spread returns all the edges: the listed ones with their values, the others with rest.
func (c *connicaResults) spread(listed []int, value func(i int) float64, rest float64) []float64 {
	edges := slices.Repeat([]float64{rest}, len(c.edges.ends))
	for i, e := range listed {
		edges[e] = value(i)
	}
	return edges
}

// leading returns the two traits that the main figures show: those with the
// highest ICC, or else the most frequent, passing over those of one person.
func (c *connicaResults) leading() []connicaTrait {
	var common, personal []connicaTrait
	for _, t := range slices.SortedStableFunc(slices.Values(c.traits), func(a, b connicaTrait) int { return cmp.Compare(b.icc, a.icc) }) {
		if t.personal() {
			personal = append(personal, t)
		} else {
			common = append(common, t)
		}
	}
	chosen := append(common, personal...)[:min(2, len(c.traits))]
	slices.SortFunc(chosen, func(a, b connicaTrait) int { return a.index - b.index })
	return chosen
}

// choice says which traits leading gives, and why.
func (c *connicaResults) choice() string {
	if len(c.traits) <= 2 {
		return ""
	}
	text := fmt.Sprintf("Shown are the 2 most frequent of %d robust traits", len(c.traits))
	if c.hasICC() {
		text = fmt.Sprintf("Shown are the 2 of %d robust traits with the highest ICC", len(c.traits))
	}
	if slices.ContainsFunc(c.traits, connicaTrait.personal) {
		text += ", those that describe one person coming last"
	}
	return text + "."
}

func (c *connicaResults) hasICC() bool { return len(c.traits) > 0 && !math.IsNaN(c.traits[0].icc) }
