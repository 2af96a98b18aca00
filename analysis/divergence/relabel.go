package divergence

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/stats"
)

// unit is one bit of divergence in fixed point. Whole numbers sum exactly, so
// the order in which cores finish cannot change a result.
const unit = 1 << 36

// slot is a place in the condition's group, and one bit of a relabelling. A
// subject with one scan under each label always fills one place, so pairs take
// half the bits that their scans would.
type slot struct {
	set   int // the scan in the group when the bit is set
	clear int // the scan in it otherwise, or -1
}

// relabellings holds the real labels of the baseline and one condition, as
// number 0, and then their shuffles.
type relabellings struct {
	slots []slot
	scans int
	// masks[w][r] is the bits of slots 128w to 128w + 127 in relabelling r.
	masks [][][2]uint64
	sizes []int // of the condition's group, which vary if subjects' repeats do
	// table[total][b] is the term of a bin with b of its total scans in the
	// condition. It is nil if the sizes vary or are too large.
	table [][]int64
}

func (c Cohort) relabel(baseline, other []int, shuffles int, seed uint64) *relabellings {
	scans := slices.Concat(baseline, other)
	labels, subjects := make([]int, len(scans)), slices.Clone(scans)
	for i, scan := range scans {
		labels[i] = min(c.Condition[scan], 1)
		if c.Subject != nil {
			subjects[i] = c.Subject[scan]
		}
	}
	slots := slotsOf(labels, subjects)
	r := &relabellings{scans: len(scans), masks: make([][][2]uint64, (len(slots)+127)/128), sizes: make([]int, 1+shuffles)}
	for w := range r.masks {
		r.masks[w] = make([][2]uint64, 1+shuffles)
	}
	shuffler := stats.NewShuffler(labels, subjects)
	rng := rand.New(rand.NewPCG(seed, uint64(c.Condition[other[0]])))
	for i := range r.sizes {
		if i > 0 {
			shuffler.Shuffle(labels, rng)
		}
		for k, s := range slots {
			r.masks[k/128][i][k/64%2] |= uint64(labels[s.set]) << (k % 64)
		}
		for _, label := range labels {
			r.sizes[i] += label
		}
	}
	for _, s := range slots {
		if s.set = scans[s.set]; s.clear >= 0 {
			s.clear = scans[s.clear]
		}
		r.slots = append(r.slots, s)
	}
	if slices.Min(r.sizes) == slices.Max(r.sizes) && len(baseline)*len(other) <= mostTerms {
		r.tabulate()
	}
	return r
}

// slotsOf returns slots that index labels.
func slotsOf(labels, subjects []int) []slot {
	scansOf := map[int][]int{}
	for i, subject := range subjects {
		scansOf[subject] = append(scansOf[subject], i)
	}
	var slots []slot
	for i, subject := range subjects {
		own := scansOf[subject]
		if len(own) != 2 || labels[own[0]] == labels[own[1]] {
			slots = append(slots, slot{i, -1})
		} else if i == own[0] {
			slots = append(slots, slot{own[1], own[0]})
		}
	}
	return slots
}

func (r *relabellings) tabulate() {
	size := r.sizes[0]
	r.table = make([][]int64, r.scans+1)
	for total := range r.table {
		r.table[total] = make([]int64, min(total, size)+1)
		for b := max(0, total-(r.scans-size)); b < len(r.table[total]); b++ {
			r.table[total][b] = r.term(total, b, size)
		}
	}
}

func (r *relabellings) term(total, b, size int) int64 {
	return fixed(term(total-b, r.scans-size, b, size))
}

func fixed(bits float64) int64 { return int64(math.Round(bits * unit)) }
