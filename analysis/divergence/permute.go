package divergence

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/braid/braid/analysis/internal/parallel"
	"github.com/braid/braid/analysis/stats"
)

// Null says how a null model is drawn.
type Null struct {
	Draws     int
	Seed      uint64
	Threshold float64 // the real data's, at which the null's edges are counted
	Progress  func(done, total int)
}

// Shuffled is the permutation null of one condition against the baseline.
type Shuffled struct {
	// P tests the divergence averaged over edges, which needs no threshold.
	P float64
	// MeanJSD and Divergent hold that mean, and the count of divergent edges,
	// for each shuffle.
	MeanJSD, Divergent []float64
	// EdgeP tests each edge alone, and FamilyP against each shuffle's largest
	// divergence, which corrects for all the condition's edges.
	EdgeP, FamilyP []float64
}

// Shuffle exchanges labels between the baseline and each other condition in
// turn, as stats.Shuffler does, so an effect in one condition cannot disturb
// the test of another.
func (c Cohort) Shuffle(ctx context.Context, null Null) ([]Shuffled, error) {
	members, err := c.members()
	if err != nil {
		return nil, err
	}
	if null.Draws < 1 {
		return nil, fmt.Errorf("expected at least 1 permutation, found %d", null.Draws)
	}
	edges := c.FC[0].Len()
	blocks := (edges + shuffleEdges - 1) / shuffleEdges
	tick := parallel.Counter(blocks*(len(members)-1), null.Progress)
	var all []Shuffled
	for _, scans := range members[1:] {
		test := &shuffleTest{
			cohort: c, bins: newBinning(c.BinWidth), relabellings: c.relabel(members[0], scans, null.Draws, null.Seed),
			real: make([]int64, edges), reached: make([]int, edges),
		}
		test.threshold = max(fixed(null.Threshold)-test.rounding(), test.rounding())
		workers := make([]*shuffleWorker, parallel.Workers(blocks))
		for i := range workers {
			workers[i] = test.newWorker()
		}
		err := parallel.ForWorkers(ctx, blocks, len(workers), func(worker, block int) error {
			defer tick()
			return workers[worker].run(ctx, block*shuffleEdges, min(edges, (block+1)*shuffleEdges))
		})
		if err != nil {
			return nil, err
		}
		all = append(all, test.conclude(workers))
	}
	return all, nil
}

// So many edges and shuffles are worked on together, within the cache.
const (
	shuffleEdges = 128
	shuffleBatch = 512
)

type shuffleTest struct {
	*relabellings
	cohort    Cohort
	bins      binning
	threshold int64
	real      []int64 // each edge's divergence
	reached   []int   // how many shuffles reached it
}

// rounding is how far apart fixed point can put two divergences that tie.
func (t *shuffleTest) rounding() int64 { return int64(t.bins.count) }

// occupancy says which of 128 slots have their scan in a bin: under a mask,
// those of clear ^ (change & mask).
type occupancy struct{ clear, change [2]uint64 }

// summary describes one relabelling, over the edges that a worker has seen.
type summary struct{ sum, largest, divergent int64 }

type shuffleWorker struct {
	*shuffleTest
	summaries []summary
	occupied  []occupancy // edges x bins x words
	totals    []int       // edges x bins: scans of both groups
	counts    [shuffleBatch]int32
	jsd       [shuffleBatch]int64
}

func (t *shuffleTest) newWorker() *shuffleWorker {
	cells := shuffleEdges * t.bins.count
	return &shuffleWorker{
		shuffleTest: t, summaries: make([]summary, len(t.sizes)),
		occupied: make([]occupancy, cells*len(t.masks)), totals: make([]int, cells),
	}
}

func (w *shuffleWorker) run(ctx context.Context, from, to int) error {
	w.occupy(from, to)
	for first := 0; first < len(w.sizes); first += shuffleBatch {
		if err := ctx.Err(); err != nil {
			return err
		}
		last := min(len(w.sizes), first+shuffleBatch)
		for e := from; e < to; e++ {
			jsd := w.diverge(e-from, first, last)
			if first == 0 {
				w.real[e], w.reached[e] = jsd[0], -1
			}
			w.reached[e] += summarise(w.summaries[first:last], jsd, w.real[e]-w.rounding(), w.threshold)
		}
	}
	return nil
}

func (w *shuffleWorker) occupy(from, to int) {
	clear(w.occupied)
	clear(w.totals)
	values := make([]float64, to-from)
	for k, s := range w.slots {
		word, half, bit := k/128, k/64%2, uint64(1)<<(k%64)
		for side, scan := range [2]int{s.set, s.clear} {
			if scan < 0 {
				continue
			}
			w.cohort.FC[scan].Read(values, from)
			for e, r := range values {
				cell := e*w.bins.count + w.bins.of(r)
				w.totals[cell]++
				o := &w.occupied[cell*len(w.masks)+word]
				o.change[half] ^= bit
				o.clear[half] |= bit * uint64(side)
			}
		}
	}
}

// diverge returns an edge's divergence under relabellings [first, last).
func (w *shuffleWorker) diverge(edge, first, last int) []int64 {
	jsd, counts := w.jsd[:last-first], w.counts[:last-first]
	clear(jsd)
	for cell := edge * w.bins.count; cell < (edge+1)*w.bins.count; cell++ {
		total := w.totals[cell]
		if total == 0 {
			continue
		}
		occupied := w.occupied[cell*len(w.masks):]
		if len(w.masks) == 1 && w.table != nil {
			addTerms(jsd, w.masks[0][first:last], occupied[0], w.table[total])
			continue
		}
		clear(counts)
		for word, masks := range w.masks {
			addCounts(counts, masks[first:last], occupied[word])
		}
		if w.table == nil {
			for i, b := range counts {
				jsd[i] += w.term(total, int(b), w.sizes[first+i])
			}
			continue
		}
		row := w.table[total]
		for i, b := range counts {
			jsd[i] += row[b]
		}
	}
	return jsd
}

// The three inner loops stay out of line, where they have the registers to themselves.

//go:noinline
func addTerms(jsd []int64, masks [][2]uint64, o occupancy, row []int64) {
	clear0, clear1, change0, change1 := o.clear[0], o.clear[1], o.change[0], o.change[1]
	for i := range masks[:len(jsd)] {
		jsd[i] += row[bits.OnesCount64(clear0^change0&masks[i][0])+bits.OnesCount64(clear1^change1&masks[i][1])]
	}
}

//go:noinline
func addCounts(counts []int32, masks [][2]uint64, o occupancy) {
	clear0, clear1, change0, change1 := o.clear[0], o.clear[1], o.change[0], o.change[1]
	for i := range masks[:len(counts)] {
		counts[i] += int32(bits.OnesCount64(clear0^change0&masks[i][0]) + bits.OnesCount64(clear1^change1&masks[i][1]))
	}
}

// summarise returns how many of jsd reach target. It counts by sign bits, since
// a branch here is a coin toss.
//
//go:noinline
func summarise(summaries []summary, jsd []int64, target, threshold int64) int {
	reached := int64(len(jsd))
	summaries = summaries[:len(jsd)]
	for i, v := range jsd {
		s := &summaries[i]
		s.sum += v
		s.largest = max(s.largest, v)
		s.divergent += 1 + (v-threshold)>>63
		reached += (v - target) >> 63
	}
	return int(reached)
}

func (t *shuffleTest) conclude(workers []*shuffleWorker) Shuffled {
	all := workers[0].summaries
	for _, w := range workers[1:] {
		for i, s := range w.summaries {
			all[i] = summary{all[i].sum + s.sum, max(all[i].largest, s.largest), all[i].divergent + s.divergent}
		}
	}
	var result Shuffled
	var largest []int64
	edges, shuffles, reached := len(t.real), len(all)-1, 0
	for _, s := range all[1:] {
		result.MeanJSD = append(result.MeanJSD, float64(s.sum)/unit/float64(edges))
		result.Divergent = append(result.Divergent, float64(s.divergent))
		largest = append(largest, s.largest)
		if s.sum >= all[0].sum-t.rounding()*int64(edges) {
			reached++
		}
	}
	result.P = stats.PermutationP(reached, shuffles)
	slices.Sort(largest)
	for e, v := range t.real {
		below, _ := slices.BinarySearch(largest, v-t.rounding())
		result.EdgeP = append(result.EdgeP, stats.PermutationP(t.reached[e], shuffles))
		result.FamilyP = append(result.FamilyP, stats.PermutationP(shuffles-below, shuffles))
	}
	return result
}
