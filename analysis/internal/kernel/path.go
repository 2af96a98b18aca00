package kernel

import (
	"os" //nolint:depguard // for one environment variable, not for files
	"sync"
	"unsafe"
)

//go:generate go run ./generate

// A path is the loops of one instruction set. generate/loops.go says what each
// reads from its tile.
type path struct {
	name                       string
	vectorBytes                int
	mulVectors, streamedRows   int
	float32, float64           products
	tanh, cube, offset, rotate func(*tile)
}

// products holds a loop for each height of tile, from one row up.
type products struct{ mul, dots []func(*tile) }

// tile is the arguments of an assembly loop. Strides are in bytes.
type tile struct {
	a, b, c                 unsafe.Pointer
	aRow, aStep, bRow, cRow int
	depth, count            int
	// Each step of a product asks the cache for the memory at ahead, then moves
	// that on, so that the next block arrives while this one is computed.
	ahead     uintptr
	aheadStep int
}

var portable = &path{name: "portable"}

var active = choose(os.Getenv("BRAID_KERNEL"))

// choose returns the named path if this processor has it, and else the fastest.
func choose(name string) *path {
	paths := available()
	for _, p := range paths {
		if p.name == name {
			return p
		}
	}
	return paths[0]
}

func productsOf[T Float]() products {
	if sizeOf[T]() == 4 {
		return active.float32
	}
	return active.float64
}

func sizeOf[T Float]() int { return int(unsafe.Sizeof(T(0))) }

func lanesOf[T Float]() int { return active.vectorBytes / sizeOf[T]() }

func (m Matrix[T]) pointer(i, j int) unsafe.Pointer { return unsafe.Pointer(&m.Data[i*m.Stride+j]) }

func (m Matrix[T]) strideBytes() int { return m.Stride * sizeOf[T]() }

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// workspace is the memory that one call needs.
type workspace struct {
	tile
	left, right, edge, projection []float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace {
	w := workspaces.Get().(*workspace)
	// With nothing to fetch, ask for memory that is in the cache already.
	w.ahead = uintptr(unsafe.Pointer(w))
	return w
}

func (w *workspace) release() {
	w.tile = tile{}
	workspaces.Put(w)
}

const cacheLine = 64

// NewPadded returns a matrix of zeros laid out for the products: its rows start
// on cache lines, an odd number apart so that they do not evict each other.
func NewPadded[T Float](rows, cols int) Matrix[T] {
	var memory []float64
	return padded[T](&memory, rows, cols)
}

// padded lays a matrix out as NewPadded does in memory, which it grows if need be.
func padded[T Float](memory *[]float64, rows, cols int) Matrix[T] {
	lines := roundUp(cols*sizeOf[T](), cacheLine)/cacheLine | 1
	if need := (rows*lines + 1) * cacheLine / 8; len(*memory) < need {
		*memory = make([]float64, need)
	}
	start := unsafe.Pointer(&(*memory)[0])
	start = unsafe.Add(start, -uintptr(start)%cacheLine)
	stride := lines * cacheLine / sizeOf[T]()
	return Matrix[T]{Rows: rows, Cols: cols, Stride: stride, Data: unsafe.Slice((*T)(start), rows*stride)}
}

// pack copies m into memory, with zeros after each row up to a multiple of columns.
func pack[T Float](memory *[]float64, m Matrix[T], multiple int) Matrix[T] {
	packed := padded[T](memory, m.Rows, roundUp(m.Cols, multiple))
	for i := range m.Rows {
		row := packed.Row(i)
		clear(row[copy(row, m.Row(i)):])
	}
	return packed
}

func pointerTo[T Float](x []T) unsafe.Pointer { return unsafe.Pointer(&x[0]) }
