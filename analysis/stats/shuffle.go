package stats

import (
	"math/rand/v2"
	"slices"
)

// PermutationP returns (1 + reached) / (1 + permutations): the p of a statistic
// that so many of the permutations reached or passed.
func PermutationP(reached, permutations int) float64 {
	return float64(1+reached) / float64(1+permutations)
}

// Shuffler relabels scans as the null hypothesis allows. A subject scanned
// under several labels has those labels exchanged among themselves. Subjects
// with one label exchange it with each other. Scans that share a subject and a
// label always move together, so repeats never count as independent.
type Shuffler struct {
	cellOf []int // a cell is the scans of one subject under one label
	labels []int // of each cell
	pools  [][]int
}

// NewShuffler prepares to shuffle labels. Subjects may be nil when none repeats.
func NewShuffler(labels, subjects []int) *Shuffler {
	s := &Shuffler{cellOf: make([]int, len(labels))}
	cellsOf := make([][]int, max(len(labels), codeCount(subjects)))
	for scan, label := range labels {
		subject := scan
		if subjects != nil {
			subject = subjects[scan]
		}
		at := slices.IndexFunc(cellsOf[subject], func(cell int) bool { return s.labels[cell] == label })
		if at < 0 {
			at = len(cellsOf[subject])
			cellsOf[subject] = append(cellsOf[subject], len(s.labels))
			s.labels = append(s.labels, label)
		}
		s.cellOf[scan] = cellsOf[subject][at]
	}
	var unpaired []int
	for _, cells := range cellsOf {
		if len(cells) > 1 {
			s.pools = append(s.pools, cells)
		} else {
			unpaired = append(unpaired, cells...)
		}
	}
	s.pools = append(s.pools, unpaired)
	return s
}

// Shuffle fills dst with one random relabelling. It is safe for concurrent use.
func (s *Shuffler) Shuffle(dst []int, rng *rand.Rand) {
	labels := slices.Clone(s.labels)
	for _, pool := range s.pools {
		rng.Shuffle(len(pool), func(i, j int) {
			labels[pool[i]], labels[pool[j]] = labels[pool[j]], labels[pool[i]]
		})
	}
	for scan, cell := range s.cellOf {
		dst[scan] = labels[cell]
	}
}
