package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/reading"
	"github.com/braid/braid/app/internal/workers"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/numbers"
)

const (
	// Larger files are not kept for reuse, and smaller ones parse faster than the cache answers.
	largestPooled  = 32 << 20
	smallestCached = 32 << 10
	// An image in memory can take gigabytes.
	mostImagesAtOnce = 4
)

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// file is a data file, which several arrays may come from.
type file struct {
	path, name string
	rows       []int
	lost       bool
	hash       string
	size       int64
}

// content is a file in memory, shared by the arrays being taken from it.
type content struct {
	bytes   func() ([]byte, error)
	arrays  func() ([]*array.Array, error)
	isDense func() bool
	buffer  *[]byte
	readers atomic.Int32
}

func (f *file) open() *content {
	c := &content{}
	c.isDense = sync.OnceValue(func() bool { return isDenseSeries(f.path) })
	c.bytes = sync.OnceValues(func() ([]byte, error) {
		data, err := c.read(f.path)
		if err == nil {
			f.hash, f.size = filehash.Bytes(data), int64(len(data))
		}
		return data, err
	})
	c.arrays = sync.OnceValues(func() ([]*array.Array, error) {
		data, err := c.bytes()
		if err != nil {
			return nil, err
		}
		return numbers.Decode(f.path, data)
	})
	return c
}

// read reuses a buffer for an ordinary file, and leaves the rest, with the
// wording of every failure, to numbers.ReadFile.
func (c *content) read(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 || info.Size() > largestPooled {
		return numbers.ReadFile(path)
	}
	opened, err := os.Open(path)
	if err != nil {
		return numbers.ReadFile(path)
	}
	defer opened.Close()
	c.buffer = buffers.Get().(*[]byte)
	*c.buffer = slices.Grow((*c.buffer)[:0], int(info.Size()))[:info.Size()]
	if _, err := io.ReadFull(opened, *c.buffer); err != nil {
		return numbers.ReadFile(path)
	}
	return *c.buffer, nil
}

// release frees the memory once the last array has been taken.
func (c *content) release() {
	if c.readers.Add(-1) > 0 {
		return
	}
	if c.buffer != nil {
		buffers.Put(c.buffer)
	}
	c.bytes, c.arrays, c.buffer = nil, nil, nil
}

// seriesHint is what is known of how series are stored.
type seriesHint struct {
	time    reading.Axis
	regions int
}

// readAll reads the matrices first: their size tells which way round series are stored.
func (l *loader) readAll(ctx context.Context, progress func(done, total int)) error {
	var done atomic.Int64
	step := func() {
		if progress != nil && ctx.Err() == nil {
			progress(int(done.Add(1)), len(l.sources))
		}
	}
	matrices, series := lists.Filter(l.sources, func(s *source) bool { return !isSeries(s) }), lists.Filter(l.sources, isSeries)
	if err := l.readSources(ctx, matrices, seriesHint{}, step); err != nil {
		return err
	}
	hint := seriesHint{timeAxes[l.data.Text("time_axis")], l.expectedRegions()}
	if err := l.readSources(ctx, series, hint, step); err != nil {
		return err
	}
	return l.settleTime(ctx)
}

func (l *loader) readSources(ctx context.Context, sources []*source, hint seriesHint, step func()) error {
	var queue []*source
	contents, most := map[*file]*content{}, runtime.GOMAXPROCS(0)
	for _, ofFile := range lists.GroupBy(sources, func(s *source) *file { return s.file }) {
		c := ofFile[0].file.open()
		c.readers.Store(int32(len(ofFile)))
		contents[ofFile[0].file], queue = c, append(queue, ofFile...)
		if ofFile[0].column == BoldColumn {
			most = min(most, mostImagesAtOnce)
		}
	}
	var hashing sync.Mutex
	return workers.Each(ctx, len(queue), most, func(i int) {
		s := queue[i]
		defer step()
		defer contents[s.file].release()
		first := s.Connectome == nil
		if l.memory.exceeded() {
			return
		}
		s.Connectome = nil
		s.err = workers.Guard(func() (err error) {
			s.Connectome, err = l.readSource(ctx, s, contents[s.file], hint, &hashing)
			return err
		})
		if s.err == nil && first {
			l.memory.take(s.Bytes(), len(l.sources))
		}
	})
}

func (l *loader) readSource(ctx context.Context, s *source, c *content, hint seriesHint, hashing *sync.Mutex) (*reading.Connectome, error) {
	byColumn := l.data.Text("edge_order") == "by_column"
	key, slow := fmt.Sprint(s.column, "#", s.pick, s.cleaning, hint, byColumn), true
	if s.column == BoldColumn || s.column == SeriesColumn && c.isDense() {
		if l.parcellation == nil {
			return nil, errNoParcellation
		}
		hash, size, err := filehash.File(ctx, s.file.path)
		if err != nil {
			return nil, err
		}
		hashing.Lock()
		s.file.hash, s.file.size = hash, size
		hashing.Unlock()
		key += hash + l.parcellation.hash
	} else {
		data, err := c.bytes()
		if err != nil {
			return nil, err
		}
		key += s.file.hash
		slow = len(data) >= smallestCached && (isSeries(s) || string(data[1:6]) != "NUMPY")
	}
	if slow {
		if stored, ok := l.cache.Get(key); ok {
			if found := reading.Decode(stored); found != nil {
				return found, nil
			}
		}
	}
	found, err := l.parse(ctx, s, c, hint, byColumn)
	if err == nil && slow {
		l.cache.Put(key, found.Encode())
	}
	return found, err
}

func (l *loader) parse(ctx context.Context, s *source, c *content, hint seriesHint, byColumn bool) (*reading.Connectome, error) {
	if isSeries(s) {
		series, err := readSeries(ctx, s.sourceKey, c, hint, l.parcellation)
		if err != nil {
			return nil, err
		}
		return series.Connectome(), nil
	}
	a, err := choose(c, s.pick, s.column, 0)
	if err != nil {
		return nil, err
	}
	return reading.FromMatrix(a, byColumn)
}

// severalArrays is the error for a container that needs a #NAME.
type severalArrays struct{ names, described []string }

func (e *severalArrays) Error() string {
	return fmt.Sprintf("there are several arrays to choose from: %s; add the one to use to the path, as in FILE#%s", listed(e.described), e.names[0])
}

// wholeStack is the error for a stack that needs an [index].
type wholeStack struct {
	name, described string
	count           int
}

func (e *wholeStack) Error() string {
	return fmt.Sprintf("expected one scan, found %d in %s; give each its own row, as FILE#%s[1], FILE#%s[2] and so on", e.count, e.described, e.name, e.name)
}

// choose returns the one matrix that a cell means.
func choose(c *content, pick, column string, regions int) (*array.Array, error) {
	arrays, err := c.arrays()
	if err != nil {
		return nil, err
	}
	candidates := numbers.Candidates(arrays)
	if fitting := lists.Filter(candidates, func(a *array.Array) bool { return suits(a, column, regions) }); len(fitting) > 0 {
		candidates = fitting
	}
	if unnamed := pick == "" || pick[0] == '['; unnamed && len(candidates) > 1 {
		several := &severalArrays{}
		for _, a := range candidates {
			several.names, several.described = append(several.names, a.Name), append(several.described, a.String())
		}
		return nil, several
	} else if unnamed && len(candidates) == 1 {
		arrays = candidates
	}
	a, err := numbers.Select(arrays, pick)
	if err != nil {
		return nil, err
	}
	count, rows, columns := a.Matrices()
	if count == 1 && column != SeriesColumn && rows > 1 && 3*rows < columns && a.ColumnNames == nil && reading.RegionsOfEdges(columns) > 0 {
		count = rows
	}
	switch count {
	case 0:
		return nil, errors.New("expected numbers, found " + a.String() + "; choose another variable")
	case 1:
		return a, nil
	}
	return nil, &wholeStack{a.Name, a.String(), count}
}

// suits reports whether an array has the shape that a column asks for.
func suits(a *array.Array, column string, regions int) bool {
	_, rows, columns := a.Matrices()
	if a.Fault != "" {
		return true
	}
	if column == SeriesColumn {
		return rows != columns && (regions == 0 || rows == regions || columns == regions)
	}
	return rows == columns || rows < columns && a.RowNames != nil && a.ColumnNames != nil
}
