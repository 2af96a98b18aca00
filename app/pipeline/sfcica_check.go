package pipeline

import (
	"errors"
	"slices"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/study"
)

// sfcicaJudgeOverlap says how grave it is that only this share of something lies in
// the brain, if it is at all.
func sfcicaJudgeOverlap(share float64) (severity study.Severity, poor bool) {
	if share < 0.2 {
		return study.Error, true
	}
	return study.Warning, share < 0.5
}

// checkImages stops a run for an image that is wrong, since its user has
// something to decide. One that is merely damaged is left out, and the run goes on.
func (p *sfcicaPlan) checkImages() {
	s, damaged := p.survey, study.Warning
	if !slices.ContainsFunc(s.images, func(image sfcicaImage) bool { return image.err == nil }) {
		damaged = study.Error
	}
	usualCentre := s.usualCentre()
	for i, image := range s.images {
		scan := p.Cohort.Scans[i]
		say := func(severity study.Severity, format string, args ...any) {
			p.reportScan(i, sfcicaAbout(severity, scan.Bold, format, args...))
		}
		switch {
		case errors.Is(image.err, bold.ErrNotSeries) || image.err != nil && damaged == study.Error:
			say(study.Error, "%v", image.err)
			continue
		case image.err != nil:
			say(study.Warning, "%v. Until then the run leaves this scan out", image.err)
			continue
		case image.Volumes() < len(p.networks):
			say(study.Error, "it has %d volumes, fewer than the template's %d networks; use a longer scan, or a template of at most %[1]d networks", image.Volumes(), len(p.networks))
		case image.mostlyBroken():
			say(study.Error, "%d of its %d brain voxels are NaN or infinite in some volume; mend the image, or remove those volumes", image.broken, image.wanted)
		case 5*image.blank > image.wanted:
			say(study.Warning, "it is 0 in %d%% of the mask; check that it covers the brain, in the same space as the mask", 100*image.blank/image.wanted)
		case image.wanted > 0 && !image.centred && volume.Distance(image.centre, usualCentre) > 20:
			say(study.Warning, "its brain lies %.0f mm from where the other scans' do; all scans must be in the template's space", volume.Distance(image.centre, usualCentre))
		}
		if image.broken > 0 && !image.mostlyBroken() {
			say(study.Warning, "it has NaN or infinite voxels in the brain (%d); they are left out of the mask, for all scans", image.broken)
		} else if image.brokenElsewhere > 0 && image.broken == 0 {
			say(study.Note, "it has NaN or infinite voxels, which lie outside the mask and are not used")
		}
		if image.centred && s.maskFiles == nil {
			say(study.Warning, "its values spread around 0, so the automatic mask cannot find its brain; choose a mask")
		}
		if !image.Grid.Same(s.mask.Grid) {
			say(study.Warning, "its grid (%s) differs in size, position or direction from that of most scans (%s); it is resampled to theirs", bold.Size(image.Grid), bold.Size(s.mask.Grid))
		}
		for _, warning := range image.Warnings {
			say(study.Warning, "%s", warning)
		}
	}
	if s.read != sfcicaAllVolumes {
		p.report(sfcicaAbout(study.Note, "", "The scans are too large to search whole for NaN before the run. One that has any inside the mask will be reported and left out."))
	}
}

func (s *sfcicaSurvey) usualCentre() (centre [3]float64) {
	for axis := range centre {
		var places []float64
		for _, image := range s.images {
			if image.wanted > 0 {
				places = append(places, image.centre[axis])
			}
		}
		centre[axis] = stats.Percentile(places, 50)
	}
	return centre
}

// checkMask reports whether there is a mask to go on with.
func (p *sfcicaPlan) checkMask() bool {
	s, path, fix := p.survey, p.path("mask"), sfcicaChoose("a mask", "mask")
	for _, warning := range s.maskHeader.Warnings {
		p.report(sfcicaAbout(study.Warning, path, "%s", warning))
	}
	var own []float64
	for _, image := range s.images {
		own = append(own, float64(image.wanted))
	}
	switch voxels := len(s.mask.Voxels); {
	case s.mask.Grid.Len() == 0:
	case s.maskErr != nil:
		p.report(sfcicaAbout(study.Error, path, "%v", s.maskErr), fix, study.SetFix("Use an automatic mask", "sfcica", "mask", ""))
	case voxels == 0 && s.lost == 0:
		p.report(refusal("The automatic mask is empty: no voxel is bright in every scan. Put all scans in the same space, or choose a mask."), fix)
	case voxels <= len(p.networks):
		p.report(sfcicaAbout(study.Error, path, "The mask is all but empty: it has %d voxels without NaN, too few for %d networks. Choose a mask of the whole brain.", voxels, len(p.networks)), fix)
	default:
		if usual := stats.Percentile(own, 50); float64(2*voxels) < usual {
			p.report(caution("The mask keeps only %d voxels, where a scan's brain usually has %.0f. Check that all scans cover the brain and lie in the same space.", voxels, usual), fix)
		}
		return true
	}
	return false
}

func (p *sfcicaPlan) checkTemplate() {
	prior, path, fix := p.survey.prior, p.template.Path, sfcicaChoose("a template", "template")
	if prior == nil {
		p.report(sfcicaAbout(study.Error, path, "%v", p.survey.priorErr), fix)
		return
	}
	inside := 0.0
	var outside []int
	for l, share := range prior.Inside {
		inside += share / float64(len(prior.Inside))
		if _, poor := sfcicaJudgeOverlap(share); poor {
			outside = append(outside, l)
		}
	}
	severity, poor := sfcicaJudgeOverlap(min(inside, prior.Covered))
	if poor {
		p.report(sfcicaAbout(severity, path, "the template barely overlaps the brain: %.0f%% of its maps' weight lies in the mask, and it covers %.0f%% of the mask; template and scans must be in the same space, such as MNI",
			100*inside, 100*prior.Covered), fix)
	}
	switch {
	case severity == study.Error:
	case len(prior.Flat) > 0:
		p.report(sfcicaAbout(study.Error, path, "expected every map to vary inside the mask, but found these flat or empty there: %s; remove them from the template, or widen the mask", p.listNetworks(prior.Flat)), fix)
	case len(outside) > 0 && !poor:
		p.report(sfcicaAbout(study.Warning, path, "these maps lie mostly outside the mask, so their estimates will be poor: %s", p.listNetworks(outside)))
	}
}

func (p *sfcicaPlan) listNetworks(which []int) string {
	const most = 8
	return lists.Name(which, most, func(l int) string { return p.networks[l].Name })
}
