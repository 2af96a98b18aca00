package connica

import "github.com/braid/braid/analysis/stats"

// Mask returns the joint mask, in rising order: the shared edges whose FC value
// and SC value each lie outside their own part's percentiles 100 - percentile
// to percentile. For FC alone it is the edges whose FC value does.
func (p Pattern) Mask(percentile float64) []int {
	var mask []int
	extremeFC := outside(p.FC, percentile)
	if len(p.Shared) == 0 {
		for e := range p.FC {
			if extremeFC(e) {
				mask = append(mask, e)
			}
		}
		return mask
	}
	extremeSC := outside(p.SC, percentile)
	for i, e := range p.Shared {
		if extremeFC(e) && extremeSC(i) {
			mask = append(mask, e)
		}
	}
	return mask
}

func outside(values []float64, percentile float64) func(i int) bool {
	ends := stats.Percentiles(values, 100-percentile, percentile)
	return func(i int) bool { return values[i] < ends[0] || values[i] > ends[1] }
}

// NodalStrength returns how many edges of a mask, in rising order, meet at each region.
func NodalStrength(regions int, mask []int) []float64 {
	strength := make([]float64, regions)
	i, rowStart := 0, 0
	for _, e := range mask {
		for e >= rowStart+regions-1-i {
			rowStart += regions - 1 - i
			i++
		}
		strength[i]++
		strength[i+1+e-rowStart]++
	}
	return strength
}
