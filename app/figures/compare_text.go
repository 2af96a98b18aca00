package figures

import (
	"fmt"
	"slices"
	"strings"
)

var benjaminiHochberg1995 = Reference{
	Authors: []string{"Benjamini, Yoav", "Hochberg, Yosef"}, Year: 1995, Journal: "Journal of the Royal Statistical Society, Series B", Volume: "57", Pages: "289-300", DOI: "10.1111/j.2517-6161.1995.tb02031.x",
	Title: "Controlling the false discovery rate: a practical and powerful approach to multiple testing",
}

var comparePermutationReferences = []Reference{
	{
		Authors: []string{"Freedman, David", "Lane, David"}, Year: 1983, Journal: "Journal of Business & Economic Statistics", Volume: "1", Pages: "292-298", DOI: "10.1080/07350015.1983.10509354",
		Title: "A nonstochastic interpretation of reported significance levels",
	},
	{
		Authors: []string{"Winkler, Anderson M.", "Ridgway, Gerard R.", "Webster, Matthew A.", "Smith, Stephen M.", "Nichols, Thomas E."}, Year: 2014, Journal: "NeuroImage", Volume: "92", Pages: "381-397", DOI: "10.1016/j.neuroimage.2014.01.060",
		Title: "Permutation inference for the general linear model",
	},
}

var compareNBSReference = Reference{
	Authors: []string{"Zalesky, Andrew", "Fornito, Alex", "Bullmore, Edward T."}, Year: 2010, Journal: "NeuroImage", Volume: "53", Pages: "1197-1207", DOI: "10.1016/j.neuroimage.2010.06.041",
	Title: "Network-based statistic: identifying differences in brain networks",
}

func (c *compareResults) methods() (string, []Reference) {
	run, references := &c.folder.Run, []Reference{benjaminiHochberg1995}
	var text strings.Builder
	c.describeModel(&text)
	fmt.Fprintf(&text, " Two-sided p values were corrected for a false discovery rate of %s (Benjamini and Hochberg 1995).", run.Setting("q"))
	if run.Number("permutations") > 0 {
		how := "permutations of the subjects"
		if c.within {
			how = "sign flips of the subjects' contrasts"
		}
		fmt.Fprintf(&text, " Family-wise p values came from the largest |t| in each of %s %s, by the Freedman-Lane procedure (Freedman and Lane 1983; Winkler et al. 2014).", run.Setting("permutations"), how)
		references = append(references, comparePermutationReferences...)
		if c.tested != "connica" {
			fmt.Fprintf(&text, " The same draws gave the network-based statistic (Zalesky et al. 2010), for connected components of edges with |t| above %s, sized by their edges.", run.Setting("nbs_threshold"))
			references = append(references, compareNBSReference)
		}
	}
	if c.tested != "connica" && regionsOf(c.folder).Networks != nil {
		text.WriteString(" The mean of each network and pair of networks was tested likewise, and corrected as a family of its own.")
	}
	if c.folder.Has("maps.tsv") {
		text.WriteString(" The model was also fitted to each voxel of each network's map, with the false discovery rate controlled within each map.")
	}
	return text.String(), references
}

func (c *compareResults) describeModel(text *strings.Builder) {
	run := &c.folder.Run
	what := map[string]string{
		"fc":      fmt.Sprintf("the FC of each edge between %d regions", len(c.folder.Regions)),
		"sfcica":  fmt.Sprintf("the FNC of each pair of %d networks", len(c.folder.Regions)),
		"connica": "the weights of each connICA trait",
	}[c.tested]
	if c.tested != "connica" && run.Setting("fisher_z") == "true" {
		what += ", as Fisher z"
	}
	if only := run.Setting("condition"); only != "" {
		fmt.Fprintf(text, "Only scans of the %s condition were used. ", only)
	}
	question := fmt.Sprintf("the slope on %s in %s subjects", c.variable, c.subjects)
	if !c.isSlope() {
		groups := c.groups()
		question = fmt.Sprintf("the effect of %s, %s minus %s", c.variable, groups[1], groups[0])
	}
	fmt.Fprintf(text, "We fitted a linear model by ordinary least squares to %s, and tested %s", what, question)
	if c.within {
		text.WriteString(", within subjects")
	}
	if c.adjusted != "" {
		text.WriteString(", adjusting for " + c.adjusted)
	}
	fmt.Fprintf(text, ", on %s degrees of freedom.", c.df)
	if slices.ContainsFunc(c.observations.Numbers("scans"), func(scans float64) bool { return scans > 1 }) {
		text.WriteString(" A subject's repeated scans were averaged first.")
	}
}
