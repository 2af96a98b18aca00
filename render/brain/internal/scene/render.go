package scene

import (
	"image"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Skin is a body and its colours. With neither Patches nor Values it is grey.
type Skin struct {
	*Body
	// Patches are coloured by Paints, which has an entry for each label.
	Patches *Patches
	Paints  []Paint
	// Values has one for each point. Shade colours those that it accepts.
	Values []float32
	Shade  func(float32) (Colour, bool)
	// Glass makes the body pale, and lets rods show through it.
	Glass bool
}

// Paint is how one region looks.
type Paint struct {
	Colour   Colour
	Cover    float32 // from 0, bare cortex, to 1
	Outlined bool
}

// Rod is a cylinder with round ends; a ball if they coincide.
type Rod struct {
	From, To Vec
	Radius   float32 // millimetres
	Colour   Colour
}

// Scene is what a camera sees.
type Scene struct {
	Skins []Skin // at most two
	Rods  []Rod
}

// bandRows is the height in pixels of the strips that the cores share out. A
// strip's samples stay in the cache.
const bandRows = 16

// shares is the number of parts in which the cores prepare a skin.
const shares = 4

// vertex is a point as the camera sees it.
type vertex struct {
	x, y, z    float32
	row        int32 // the first row of samples below it
	nx, ny, nz float32
	sunk       float32
}

// frame is a scene projected, with what touches each band.
type frame struct {
	Camera
	skins     []Skin
	vertices  [2][]vertex
	rods      []seenRod
	triangles [2 * shares][][]uint32 // by skin and share, then band
	rodsOf    [][]uint32
	picture   *image.RGBA
}

// band holds, for each sample of a strip, the height and the number of the
// nearest triangle or rod as one integer, so that the depth test is a maximum.
type band struct {
	top, rows, width int // in samples
	skins, rods      []uint64
}

var (
	frames = sync.Pool{New: func() any { return new(frame) }}
	bands  = sync.Pool{New: func() any { return new(band) }}
)

// Render returns the picture, transparent where nothing is.
func (s Scene) Render(camera Camera) *image.RGBA {
	f := frames.Get().(*frame)
	f.Camera, f.skins = camera, s.Skins
	picture := image.NewRGBA(image.Rect(0, 0, camera.Width, camera.Height))
	f.picture = picture
	count := (camera.Height + bandRows - 1) / bandRows
	f.rodsOf = emptied(f.rodsOf, count)
	for i := range f.triangles {
		f.triangles[i] = emptied(f.triangles[i], count)
	}
	for i, skin := range s.Skins {
		f.vertices[i] = slices.Grow(f.vertices[i][:0], len(skin.Points))[:len(skin.Points)]
	}
	Share(shares*len(s.Skins), func(i int) { f.projectPoints(i/shares, i%shares) })
	Share(shares*len(s.Skins), func(i int) { f.sortTriangles(i/shares, i%shares) })
	f.addRods(s.Rods)
	Share(count, func(i int) {
		b := bands.Get().(*band)
		b.top, b.rows, b.width = i*bandRows*samples, min(bandRows, camera.Height-i*bandRows)*samples, camera.Width*samples
		b.skins, b.rods = zeroed(b.skins, b.rows*b.width), b.rods[:0]
		for _, lists := range f.triangles {
			for _, id := range lists[i] {
				f.fillTriangle(b, id)
			}
		}
		if len(f.rodsOf[i]) > 0 {
			b.rods = zeroed(b.rods, b.rows*b.width)
		}
		for _, id := range f.rodsOf[i] {
			f.rods[id].fill(b, id)
		}
		f.resolve(b)
		bands.Put(b)
	})
	f.skins, f.picture = nil, nil
	frames.Put(f)
	return picture
}

func zeroed(keys []uint64, n int) []uint64 {
	keys = slices.Grow(keys[:0], n)[:n]
	clear(keys)
	return keys
}

func emptied(lists [][]uint32, n int) [][]uint32 {
	lists = slices.Grow(lists[:0], n)[:n]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// Share calls work for 0 to n-1 on all cores. A panic reaches the caller's
// goroutine, where package render turns it into an error.
func Share(n int, work func(int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	var fault atomic.Pointer[func()]
	for range min(n, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					fault.Store(new(func() { panic(cause) }))
				}
			}()
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				work(i)
			}
		})
	}
	group.Wait()
	if raise := fault.Load(); raise != nil {
		(*raise)()
	}
}

// enlist adds id to the bands between two heights, given in samples.
func enlist(lists [][]uint32, id uint32, top, bottom float32) {
	const rows = bandRows * samples
	if !(bottom >= 0 && top < float32(len(lists)*rows)) {
		return
	}
	for i := int(max(top, 0)) / rows; i < len(lists) && float32(i*rows) <= bottom; i++ {
		lists[i] = append(lists[i], id)
	}
}
