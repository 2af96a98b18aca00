package pipeline

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/study"
)

// matrix returns scan i's SC matrix, or nil if it has none for sfCICA. With a
// parcellation, one that fits the regions and not the networks is for the other
// methods.
func (p *sfcicaPlan) matrix(i int) *connectome.Edges {
	scan := p.Cohort.Scans[i]
	if scan.SC != nil && scan.NetworkSC != nil && scan.NetworkSC.Len() != connectome.EdgeCount(len(p.template.Names)) {
		return nil
	}
	return scan.NetworkSC
}

// tractogram returns the file from which scan i's SC is counted, or "".
func (p *sfcicaPlan) tractogram(i int) string {
	if p.matrix(i) != nil {
		return ""
	}
	return cmp.Or(p.Cohort.Scans[i].Tractogram, p.path("tractogram"))
}

func (p *sfcicaPlan) hasSC(i int) bool { return p.matrix(i) != nil || p.tractogram(i) != "" }

func (p *sfcicaPlan) checkStructure() {
	var lacking []int
	for i := range p.Cohort.Scans {
		switch {
		case !p.hasSC(i):
			lacking = append(lacking, i)
		case p.matrix(i) != nil:
			p.checkMatrix(i)
		default:
			p.checkTractogram(i)
		}
	}
	if len(lacking) == len(p.Cohort.Scans) {
		p.models = []string{sfcicaPlain}
		p.reportNoSC()
		return
	}
	p.models = []string{sfcicaPlain, sfcicaJoint}
	for _, i := range lacking {
		p.reportScan(i, refusal("Some scans have SC and others none; give these an sc matrix or a tractogram, or exclude them"))
	}
	if prior := p.survey.prior; prior != nil && len(p.survey.overlaps) > 0 {
		var landless []int
		for l, voxels := range prior.Territories.Voxels(len(p.networks)) {
			if voxels == 0 {
				landless = append(landless, l)
			}
		}
		if landless != nil {
			p.report(caution("No streamline can be counted for these networks, which have no voxel of their own above z = 3: %s.", p.listNetworks(landless)))
		}
	}
	if p.Values.Flag("shuffle_sc") {
		p.shuffle()
	}
}

func (p *sfcicaPlan) reportNoSC() {
	fix := sfcicaChoose("a tractogram", "tractogram")
	switch {
	case p.Values.Flag("shuffle_sc"):
		p.report(refusal("shuffle_sc is on, but the study has no SC between the networks to shuffle."), study.SetFix("Do not shuffle", "sfcica", "shuffle_sc", "false"))
	case p.Cohort.HasSC():
		p.report(caution("The SC matrices are between the parcellation's %d regions, not the template's %d networks, so CICA alone will run. A tractogram would give sfCICA too.", len(p.Cohort.Regions), len(p.networks)), fix)
	default:
		p.report(sfcicaAbout(study.Note, "", "The study has no SC, so CICA alone will run. For sfCICA, give each scan an sc matrix between the %d networks, or a tractogram.", len(p.networks)), fix)
	}
}

func (p *sfcicaPlan) checkMatrix(i int) {
	file := p.Study.Resolve(p.Study.Scans.Cell(p.Cohort.Scans[i].Rows[0], "sc"))
	n, weights := len(p.networks), p.matrix(i).Values()
	switch {
	case len(weights) != connectome.EdgeCount(n):
		size := int(math.Ceil(math.Sqrt(float64(2 * len(weights)))))
		p.reportScan(i, sfcicaAbout(study.Error, file, "expected an SC of %d x %[1]d, a row for each of the template's networks, found %d x %[2]d; count streamlines between those networks, or give the tractogram itself", n, size))
	case slices.ContainsFunc(weights, func(w float64) bool { return !(w >= 0) || math.IsInf(w, 1) }):
		p.reportScan(i, sfcicaAbout(study.Error, file, "expected SC weights of 0 or more, found negative or missing ones; give streamline counts, not their logarithms"))
	}
}

func (p *sfcicaPlan) checkTractogram(i int) {
	path := p.tractogram(i)
	overlap := p.survey.overlaps[path]
	if overlap == nil || p.survey.prior == nil {
		return
	}
	say := func(severity study.Severity, format string, args ...any) {
		p.reportScan(i, sfcicaAbout(severity, path, format, args...))
	}
	switch severity, poor := sfcicaJudgeOverlap(overlap.share); {
	case overlap.err != nil && len(p.survey.overlaps) == 1:
		say(study.Error, "%v", overlap.err)
	case overlap.err != nil:
		say(study.Warning, "%v. Until then the run leaves this scan out", overlap.err)
	case math.IsNaN(overlap.share):
		say(study.Error, "the tractogram has no streamlines; track again")
	case poor:
		say(severity, "the tractogram barely overlaps the brain: %.0f%% of it lies in the mask; warp it to the template's space", 100*overlap.share)
	}
	for _, warning := range overlap.warnings {
		say(study.Warning, "%s", warning)
	}
}

func (p *sfcicaPlan) damagedTractogram(i int) bool {
	overlap := p.survey.overlaps[p.tractogram(i)]
	return overlap != nil && overlap.err != nil
}

// shuffle gives all of each subject's scans the SC of one other subject.
func (p *sfcicaPlan) shuffle() {
	names, _ := p.Cohort.Column("subject")
	subjects, distinct := stats.Codes(names)
	if len(distinct) < 2 {
		p.report(refusal("shuffle_sc needs two subjects or more."), study.SetFix("Do not shuffle", "sfcica", "shuffle_sc", "false"))
		return
	}
	// Passing SC round a ring in random order leaves nobody their own.
	ring := rand.New(rand.NewPCG(uint64(p.Values.Int("seed")), 0)).Perm(len(distinct))
	next, firstScan := make([]int, len(ring)), make([]int, len(ring))
	for at, subject := range ring {
		next[subject] = ring[(at+1)%len(ring)]
	}
	for i, subject := range slices.Backward(subjects) {
		firstScan[subject] = i
	}
	differs := false
	for i, subject := range subjects {
		giver := next[subject]
		for p.damagedTractogram(firstScan[giver]) && next[giver] != subject {
			giver = next[giver] // or one bad file would cost two scans
		}
		donor := firstScan[giver]
		p.donor = append(p.donor, donor)
		differs = differs || p.matrix(i) != p.matrix(donor) || p.tractogram(i) != p.tractogram(donor)
	}
	if !differs {
		p.report(caution("All scans share one SC, so shuffling it changes nothing."))
	}
	p.models = append(p.models, sfcicaShuffled)
}
