package reading

import (
	"math"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
)

// Range sums up the values of a connectome's edges.
type Range struct {
	Missing int // NaN or infinite
	// Extreme is the value furthest from 0 if that lies past 1, and ExtremeAt its edge.
	Extreme               float64
	ExtremeAt             int
	PastThree             int // as Fisher z, these would be r past 0.995
	BelowMinusOneAndAHalf int // and these r below -0.9
}

// roundingOfOne is how far past 1 a program's rounding can put a correlation.
const roundingOfOne = 1 + 1e-5

// PastOne reports whether some value cannot be a correlation.
func (r Range) PastOne() bool { return math.Abs(r.Extreme) > roundingOfOne }

func (c *Connectome) setEdges(edges []float64) { keep(c, edges) }

// keep takes ownership of edges.
func keep[T number](c *Connectome, edges []T) {
	c.Range = measure(edges)
	c.Edges = wrap(edges)
	c.Digest = xxh3.Hash(bytesOf(edges))
}

func wrap[T number](edges []T) connectome.Edges {
	if single, ok := any(edges).([]float32); ok {
		return connectome.NewEdges32(single)
	}
	return connectome.NewEdges(any(edges).([]float64))
}

// measure also makes infinite values NaN.
func measure[T number](edges []T) (r Range) {
	if withinOne(edges) {
		return r
	}
	largest := 1.0
	for e, value := range edges {
		size := math.Abs(float64(value))
		if !(size <= largest) {
			if !(size <= math.MaxFloat64) {
				edges[e] = T(math.NaN())
				r.Missing++
				continue
			}
			largest, r.Extreme, r.ExtremeAt = size, float64(value), e
		}
		r.PastThree += count(size > 3)
		r.BelowMinusOneAndAHalf += count(value < -1.5)
	}
	return r
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// withinOne is the quick test that most FC passes.
func withinOne[T number](edges []T) bool {
	for len(edges) >= 4 && edges[0]*edges[0] <= 1 && edges[1]*edges[1] <= 1 && edges[2]*edges[2] <= 1 && edges[3]*edges[3] <= 1 {
		edges = edges[4:]
	}
	return lists.All(edges, func(v T) bool { return v*v <= 1 })
}

// bytesOf views values as the memory that they occupy.
func bytesOf[T number](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// EdgeEnds returns the regions i < j of edge e among n regions.
func EdgeEnds(n, e int) (i, j int) {
	for e >= n-1-i {
		e -= n - 1 - i
		i++
	}
	return i, i + 1 + e
}

// Bytes returns about how much memory the edges take.
func (c *Connectome) Bytes() int64 {
	for e := range min(c.Edges.Len(), 256) {
		if v := c.Edges.At(e); math.Abs(float64(float32(v))-v) > 0 {
			return 8 * int64(c.Edges.Len())
		}
	}
	return 4 * int64(c.Edges.Len())
}
