package study

import (
	"fmt"
	"strings"

	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
)

// describePreparation says what was done to the data, as a paper's methods would.
func (l *loader) describePreparation() {
	c := l.cohort
	if !c.HasFC() {
		return
	}
	say := func(when bool, format string, values ...any) {
		if when {
			c.Preparation = append(c.Preparation, fmt.Sprintf(format, values...))
		}
	}
	series, matrices := l.fitted(isSeries), l.fitted(isFC)
	if p := l.parcellation; p != nil {
		say(p.volume != nil, "Each voxel's time series was z-scored, and voxels were averaged within each region, leaving out values beyond 3 SD.")
		say(p.surface != nil, "Grayordinates were averaged within each region.")
	}
	cleanings := lists.Distinct(lists.Map(series, func(s *source) string { return describeCleaning(s.cleaning) }))
	say(len(cleanings) == 1 && cleanings[0] != "", "Time series were %s.", strings.Join(cleanings, ""))
	say(len(cleanings) > 1, "Depending on the scan, time series were %s.", strings.Join(lists.Given(cleanings), "; or "))
	say(len(series) > 0, "Functional connectivity (FC) was the Pearson correlation of the time series of each pair of %d regions.", len(c.Regions))
	say(len(matrices) > 0 && !l.fisherZ, "Functional connectivity (FC) was supplied as correlations between %d regions.", len(c.Regions))
	say(len(matrices) > 0 && l.fisherZ, "Functional connectivity (FC) between %d regions was supplied as Fisher z and converted to r.", len(c.Regions))
	say(len(l.runs) > len(c.Scans), "Runs of one subject and condition were averaged as FC matrices.")
	say(len(l.fitted(func(s *source) bool { return s.Layout == reading.Asymmetric })) > 0, "Asymmetric matrices were averaged with their transposes.")
	say(l.droppedRegions > 0, "Missing values in some scans led to the removal of %s from all.", lists.Count(l.droppedRegions, "region"))
	c.SCPreparation = "Structural connectivity (SC) weights were used as supplied."
	if l.data.Text("sc_values") == "counts" {
		c.SCPreparation = "Structural connectivity (SC) was weighted as log10(1 + streamline count)."
	}
}

func describeCleaning(c signal.Cleaning) string {
	var steps []string
	if c.GlobalSignal {
		steps = append(steps, "freed of the global signal by regression")
	}
	const kind = " (first-order Butterworth, forward and backward)"
	switch {
	case c.Low > 0 && c.High > 0:
		steps = append(steps, fmt.Sprintf("band-pass filtered from %g to %g Hz"+kind, c.Low, c.High))
	case c.Low > 0:
		steps = append(steps, fmt.Sprintf("high-pass filtered at %g Hz"+kind, c.Low))
	case c.High > 0:
		steps = append(steps, fmt.Sprintf("low-pass filtered at %g Hz"+kind, c.High))
	}
	if steps == nil {
		return ""
	}
	return strings.Join(steps, ", ") + " and z-scored"
}
