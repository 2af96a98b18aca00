package figures

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/render"
)

const connicaNullHelp = "If a circuit rests on real anatomy, its joint mask is larger with the real SC than with SC rewired at random. " +
	"The runs share subjects and are not independent, so there is no p."

func (c *connicaResults) checks() []Figure {
	figures := []Figure{c.variance()}
	if c.folder.Has("sweep.tsv") {
		figures = append(figures, c.sweep())
	}
	if c.hybrid {
		figures = append(figures, c.structure())
	}
	if c.folder.Has("null_runs.tsv") {
		figures = append(figures, c.null())
	}
	return figures
}

// variance is the paper's Fig. S1A.
func (c *connicaResults) variance() Figure {
	return Figure{
		Name: "variance", Title: "Explained variance", Group: connicaChecks, WidthMM: oneColumn, HeightMM: 66,
		Help: "How much of the data PCA passes on to ICA. The first component is mostly what all scans have in common, so a high start is usual.",
		draw: func(View) (render.Chart, string, error) {
			table, err := c.folder.Table("variance.tsv")
			if err != nil {
				return nil, "", err
			}
			kept := c.folder.Run.Facts["pca_components"]
			chart := render.Lines{
				X: render.Axis{Label: "Principal components", Integer: true, References: []render.Reference{{Value: kept, Label: "Kept"}}},
				Y: render.Axis{Label: "Cumulative variance (%)", Max: new(100.0)},
			}
			curves, each := [][2]string{{"FC", "variance"}}, ""
			if c.hybrid {
				curves, each = [][2]string{{"FC and SC", "variance"}, {"FC", "fc_variance"}, {"SC", "sc_variance"}}, ", and of their FC and SC parts,"
			}
			for _, curve := range curves {
				line := render.Line{Name: curve[0], Points: len(table.Rows) <= 20}
				for _, share := range table.Numbers(curve[1]) {
					line.Y = append(line.Y, min(100, 100*share))
				}
				chart.Series = append(chart.Series, line)
			}
			return chart, fmt.Sprintf("The variance of the %d scans drawn in a run%s that their first principal components hold, averaged over runs. "+
				"The dashed line is the median number kept (%g): enough for %.4g%% of the variance, and no fewer than the %g components sought.",
				len(table.Rows), each, kept, 100*c.folder.Run.Number("variance"), c.folder.Run.Facts["components"]), nil
		},
	}
}

// sweep is the paper's Fig. S1.
func (c *connicaResults) sweep() Figure {
	return Figure{
		Name: "sweep", Title: "Choosing the number of components", Group: connicaChecks, WidthMM: twoColumns, HeightMM: 115,
		Help: "The whole analysis, repeated for each number of components. A broad plateau means that the choice matters little. The rule is a heuristic, and favours traits that follow the conditions.",
		draw: func(view View) (render.Chart, string, error) {
			table, err := c.folder.Table("sweep.tsv")
			if err != nil {
				return nil, "", err
			}
			s, used := connicaSheet{grid: render.Grid{Columns: 2}}, c.folder.Run.Facts["components"]
			s.add(c.variance(), view, 1, "")
			curve := func(title, label, column, about string) {
				// From zero, so that a plateau looks like one.
				values, least := table.Numbers(column), 0.0
				for _, v := range values {
					if v < least {
						least = v
					}
				}
				s.add(connicaFixed(title, render.Lines{
					X:      render.Axis{Label: "Independent components", Integer: true, References: []render.Reference{{Value: used, Label: "Used"}}},
					Y:      render.Axis{Label: label, Min: &least, Integer: column == "robust_traits"},
					Series: []render.Line{{Name: label, X: table.Numbers("components"), Y: values, Points: true}},
				}), view, 1, about)
			}
			curve("Robustness", "Robust traits", "robust_traits", fmt.Sprintf("The number of robust traits for each number of independent components. The dashed line is the number used, %g.", used))
			if !math.IsNaN(table.Numbers("score")[0]) {
				curve("Sensitivity", "Mean ICC", "mean_icc", "Their mean ICC.")
				curve("Score", "Robust traits × mean ICC", "score", "The product of the two, whose largest value, if above zero, chooses the number.")
			}
			return s.finish()
		},
	}
}

// structure is the paper's Fig. S2.
func (c *connicaResults) structure() Figure {
	f := Figure{
		Name: "structure", Title: "From SC to structural correlation", Group: connicaChecks, WidthMM: twoColumns, HeightMM: 80,
		Help: "Structural correlation says how alike two regions are wired to the rest of the brain. It puts SC on the scale of FC, and is what the SC part of a trait is made of.",
	}
	if c.folder.Has("null_runs.tsv") {
		f.HeightMM = 152
	}
	f.draw = func(view View) (render.Chart, string, error) {
		rows, err := edgeRows(c.folder, "first_scan_sc.npy")
		if err != nil {
			return nil, "", err
		}
		shared, err := c.shared()
		if err != nil {
			return nil, "", err
		}
		s := connicaSheet{grid: render.Grid{Columns: 2}}
		pair := func(title, about string, weights, r []float64) {
			s.add(connicaFixed(title+" SC", render.Matrix{Regions: c.edges.Regions, Values: weights, Scale: render.Scale{Label: "SC weight"}}), view, 1, about)
			s.add(connicaFixed(title+" structural correlation", render.Matrix{
				Regions: c.edges.Regions, Values: c.spread(shared, func(i int) float64 { return r[shared[i]] }, math.NaN()),
				Scale: render.Scale{Label: "Structural correlation (r)", Signed: true, Min: -1, Max: 1},
			}), view, 1, fmt.Sprintf("The correlation between each two regions' rows of weights, on the %d edges that the original connectomes share. Other edges are grey.", len(shared)))
		}
		pair("Original", "The SC weights of subject "+c.folder.Scans.Texts("subject")[0]+".", rows[0], rows[1])
		if len(rows) == 4 {
			pair("Rewired", "The same after up to "+c.folder.Run.Setting("swaps")+" degree-preserving swaps.", rows[2], rows[3])
		}
		return s.finish()
	}
	return f
}

func (t connicaTrait) nullSizes() Figure {
	f := t.figure("null", "size of the joint mask", connicaNullHelp)
	f.WidthMM, f.HeightMM = oneColumn, 60
	f.draw = func(View) (render.Chart, string, error) {
		table, err := t.folder.Table("null_runs.tsv")
		if err != nil {
			return nil, "", err
		}
		column := func(name string) (values []float64) {
			all := table.Numbers(name)
			for row, trait := range table.Numbers("trait") {
				if trait == float64(t.index+1) {
					values = append(values, all[row])
				}
			}
			return values
		}
		ours, theirs := column("real_edges"), column("rewired_edges")
		chart := render.Histogram{
			X: render.Axis{Label: "Edges in the joint mask", Integer: true}, Y: render.Axis{Label: "Runs", Integer: true},
			Series: []render.Counts{{Name: "Original SC", Values: ours}, {Name: "Rewired SC", Values: theirs, Colour: render.Grey()}},
		}
		// All traits share their bins, each of which holds the same whole number of sizes.
		largest := max(floats.Max(table.Numbers("real_edges")), floats.Max(table.Numbers("rewired_edges")))
		for edge, width := -0.5, math.Ceil((largest+1)/20); edge < largest+width; edge += width {
			chart.Edges = append(chart.Edges, edge)
		}
		return chart, fmt.Sprintf("The size of the joint mask at percentile %s in the %s that found trait %d (median %g), and with rewired SC for the component most like it in FC (median %g; median |r| = %.2f).",
			t.folder.Run.Setting("percentile"), lists.Count(len(ours), "run"), t.index+1,
			stats.Percentile(ours, 50), stats.Percentile(theirs, 50), stats.Percentile(column("fc_likeness"), 50)), nil
	}
	return f
}

// null is the paper's Fig. S3. It has no slider, since the runs' masks were
// counted at the run's percentile.
func (c *connicaResults) null() Figure {
	traits := c.leading()
	return Figure{
		Name: "null", Title: "The leading traits against rewired SC", Group: connicaChecks, Help: connicaNullHelp,
		WidthMM: twoColumns, HeightMM: 6 + 58*float64(len(traits)),
		draw: func(view View) (render.Chart, string, error) {
			rewired, err := c.rewired()
			if err != nil {
				return nil, "", err
			}
			view = view.WithThreshold(c.percentile.Key, c.percentile.Default)
			s := connicaSheet{grid: render.Grid{Columns: 3}}
			for _, t := range traits {
				mask, err := t.mask(view)
				if err != nil {
					return nil, "", err
				}
				nullMask := rewired[t.index].Mask(c.percentile.Default)
				s.add(t.nullSizes(), view, 1, "")
				s.add(connicaFixed("Original SC: "+lists.Count(len(mask), "edge"), c.maskChart(mask)), view, 1, c.aboutMaskColours())
				s.add(connicaFixed("Rewired SC: "+lists.Count(len(nullMask), "edge"), c.maskChart(nullMask)), view, 1, "The joint mask of the mean of those components with rewired SC.")
			}
			return s.finish(c.choice(), c.maskRule(view))
		},
	}
}
