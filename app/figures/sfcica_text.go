package figures

import (
	"fmt"
	"path"
	"strings"

	"github.com/braid/braid/app/internal/lists"
)

var sfcicaPaper = Reference{
	Authors: []string{"Fouladivanda, Mahshid", "Iraji, Armin", "Wu, Lei", "van Erp, Theodorus G. M.", "Belger, Aysenil", "Hawamdeh, Faris", "Pearlson, Godfrey D.", "Calhoun, Vince D."},
	Year:    2024, Journal: "Network Neuroscience", Volume: "8", Pages: "1212", DOI: "10.1162/netn_a_00398",
	Title: "A spatially constrained independent component analysis jointly informed by structural and functional network connectivity",
}

var sfcicaReferences = []Reference{
	{Authors: []string{"Du, Y.", "Fan, Y."}, Year: 2013, Title: "Group information guided ICA for fMRI data analysis", Journal: "NeuroImage", Volume: "69", Pages: "157-197", DOI: "10.1016/j.neuroimage.2012.11.008"},
	{
		Authors: []string{"Bassett, D. S.", "Bullmore, E. T.", "Meyer-Lindenberg, A.", "Apud, J. A.", "Weinberger, D. R.", "Coppola, R."}, Year: 2009,
		Title: "Cognitive fitness of cost-efficient brain functional networks", Journal: "Proceedings of the National Academy of Sciences", Volume: "106", Pages: "11747-11752", DOI: "10.1073/pnas.0903641106",
	},
	{Authors: []string{"Newman, M. E. J."}, Year: 2006, Title: "Modularity and community structure in networks", Journal: "Proceedings of the National Academy of Sciences", Volume: "103", Pages: "8577-8582", DOI: "10.1073/pnas.0601602103"},
	{Authors: []string{"Latora, V.", "Marchiori, M."}, Year: 2001, Title: "Efficient behavior of small-world networks", Journal: "Physical Review Letters", Volume: "87", Pages: "198701", DOI: "10.1103/PhysRevLett.87.198701"},
	{
		Authors: []string{"Vergara, V. M.", "Yu, Q.", "Calhoun, V. D."}, Year: 2018,
		Title: "A method to assess randomness of functional connectivity matrices", Journal: "Journal of Neuroscience Methods", Volume: "303", Pages: "146-158", DOI: "10.1016/j.jneumeth.2018.03.015",
	},
}

func (s *sfcicaResults) methods() (string, []Reference) {
	run := &s.folder.Run
	var text strings.Builder
	say := func(format string, args ...any) { fmt.Fprintf(&text, " "+format, args...) }
	if failed, err := s.folder.Table("failed_scans.tsv"); err == nil {
		say("A further %s could not be analysed.", lists.Count(len(failed.Rows), "scan"))
	}
	mask := "at or above the mean of the first volume in every scan"
	if run.Setting("mask") != "" {
		mask = "of a brain mask"
	}
	say("In each scan, %d networks were estimated by spatially constrained ICA (CICA; Du and Fan 2013) over the %.0f voxels %s, guided by the template %s, which was resampled to the scans by trilinear interpolation.",
		len(s.edges.Names), run.Facts["voxels"], mask, path.Base(strings.ReplaceAll(run.Setting("template"), `\`, "/")))
	say("Independence and similarity to the template had the weights α = %.3g and β = %.3g.", run.Number("alpha"), run.Number("beta"))
	if s.joint() {
		s.describeStructure(say)
	}
	switch filtered := int(run.Facts["low_passed_scans"]); {
	case run.Setting("clean") != "true":
		say("Time courses were not cleaned.")
	case filtered == 0:
		say("Time courses were detrended and despiked.")
	default:
		say("Time courses were detrended, despiked and, in %s, low-passed at 0.15 Hz (fifth-order Butterworth, forward and backward).", lists.Count(filtered, "scan"))
	}
	say("Functional network connectivity (FNC) was their Pearson correlation, r, and their distance was 2 − 2r.")
	say("From each FNC we computed sparsity at the cohort's most cost-efficient threshold (r = %.2f; Bassett et al. 2009); on its positive weights, modularity (Newman 2006), global and local efficiency (Latora and Marchiori 2001) and small-worldness against %s degree-preserving rewirings; and non-randomness against %.0f random matrices (Vergara et al. 2018).",
		run.Facts["sparsity_threshold"], run.Setting("rewirings"), run.Facts["random_matrices"])
	if !s.joint() {
		return text.String()[1:], sfcicaReferences
	}
	say("The models were compared by two-sided paired t tests over subjects, corrected by false discovery rate (Benjamini and Hochberg 1995).")
	return text.String()[1:], append([]Reference{sfcicaPaper, benjaminiHochberg1995}, sfcicaReferences...)
}

func (s *sfcicaResults) describeStructure(say func(format string, args ...any)) {
	run := &s.folder.Run
	say("From the same whitened data, sfCICA (Fouladivanda et al. 2024) also penalised, with weight γ = %.3g, the squared distances between the centred, unit-length time courses, each weighted by the structural connectivity (SC) of its two networks divided by the largest row sum of SC.", run.Number("gamma"))
	if run.Facts["tractogram_scans"] > 0 {
		say("From a tractogram, SC was the number of streamlines whose two ends lay within 4 mm of two networks, a voxel belonging to the network with the largest template z above 3.")
	}
	if len(s.models) > 2 {
		say("As a control, each scan was also fitted with the SC of another subject, drawn at random.")
	}
}
