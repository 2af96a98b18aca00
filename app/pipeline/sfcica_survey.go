package pipeline

import (
	"context"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/internal/filehash"
	"github.com/braid/braid/io/nifti"
)

// A check must be quick, and each of a hundred shards makes one. Beyond these
// sizes it reads less, and a flaw that it misses fails one scan during the run.
const (
	sfcicaReadWhole = 1 << 29 // values in all the scans
	sfcicaReadEach  = 500     // scans or tractograms
)

// sfcicaSurvey is what looking into a study's images found. It is read-only.
type sfcicaSurvey struct {
	stamp  string // of the files, as they were
	images []sfcicaImage
	// read is how much of each scan was seen.
	read sfcicaDepth

	mask       bold.Mask
	maskFiles  []string
	maskHeader nifti.Header
	maskErr    error
	lost       int // voxels left out of the mask for a NaN

	prior    *bold.Prior
	priorErr error
	overlaps map[string]*sfcicaOverlap // by tractogram
}

type sfcicaDepth int

const (
	sfcicaHeaders sfcicaDepth = iota
	sfcicaFirstVolumes
	sfcicaAllVolumes
)

type sfcicaImage struct {
	nifti.Header
	files []string
	err   error
	// wanted counts the voxels of the given mask, or else the bright ones. Of
	// them, broken hold a NaN and blank are 0; brokenElsewhere counts other NaN.
	wanted, broken, blank, brokenElsewhere int
	centre                                 [3]float64
	centred                                bool
}

type sfcicaOverlap struct {
	share    float64
	warnings []string
	err      error
}

// sfcicaLastSurvey spares the window from reading the images after each edit,
// and a run from reading them again after its check.
var sfcicaLastSurvey atomic.Pointer[sfcicaSurvey]

func (p *sfcicaPlan) takeSurvey(ctx context.Context) (*sfcicaSurvey, error) {
	s := &sfcicaSurvey{overlaps: map[string]*sfcicaOverlap{}}
	var named []string
	for i, scan := range p.Cohort.Scans {
		named = append(named, scan.Bold, p.tractogram(i))
		if path := p.tractogram(i); path != "" && len(s.overlaps) < sfcicaReadEach {
			s.overlaps[path] = &sfcicaOverlap{}
		}
	}
	named = slices.Concat(named, []string{p.path("mask")}, p.template.Files)
	if last := sfcicaLastSurvey.Load(); last != nil && last.stamp == sfcicaStamp(named) {
		return last, nil
	}
	s.stamp = sfcicaStamp(named)
	if err := s.readHeaders(ctx, p); err != nil {
		return nil, err
	}
	if err := s.findMask(ctx, p); err != nil {
		return nil, err
	}
	if len(s.mask.Voxels) > 0 {
		s.prior, s.priorErr = p.template.Resample(ctx, s.mask)
		inBrain, paths := s.mask.Contains(), slices.Collect(maps.Keys(s.overlaps))
		if err := sfcicaEach(ctx, len(paths), sfcicaReaders(), nil, func(ctx context.Context, _, i int) error {
			o := s.overlaps[paths[i]]
			o.share, o.warnings, o.err = bold.Overlap(ctx, paths[i], inBrain)
			return nil
		}); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	sfcicaLastSurvey.Store(s)
	return s, nil
}

func sfcicaReaders() int { return min(8, runtime.GOMAXPROCS(0)) }

func sfcicaStamp(paths []string) string {
	var text []byte
	for _, path := range paths {
		text = fmt.Appendf(text, "%q\n", path)
		for _, file := range nifti.Files(path) {
			if info, err := os.Stat(file); err == nil {
				text = fmt.Appendln(text, info.Size(), info.ModTime().UnixNano(), info.Mode())
			}
		}
	}
	return filehash.Bytes(text)
}

// readHeaders also chooses the grid that most scans have.
func (s *sfcicaSurvey) readHeaders(ctx context.Context, p *sfcicaPlan) error {
	s.images = make([]sfcicaImage, len(p.Cohort.Scans))
	err := sfcicaEach(ctx, len(s.images), sfcicaReaders(), nil, func(_ context.Context, _, i int) error {
		image, path := &s.images[i], p.Cohort.Scans[i].Bold
		image.files = nifti.Files(path)
		r, err := bold.Open(path)
		if image.err = err; err == nil {
			image.Header, image.Extensions = r.Header, nil
			r.Close()
		}
		return nil
	})
	votes, values := map[volume.Grid]int{}, 0
	for _, image := range s.images {
		if image.err != nil {
			continue
		}
		grid := image.Grid
		if grid.Same(s.mask.Grid) {
			grid = s.mask.Grid
		}
		if votes[grid]++; votes[grid] > votes[s.mask.Grid] {
			s.mask.Grid, s.mask.Space = grid, image.Space
		}
		values += grid.Len() * image.Volumes()
	}
	switch {
	case values <= sfcicaReadWhole:
		s.read = sfcicaAllVolumes
	case len(s.images) <= sfcicaReadEach || p.path("mask") == "":
		s.read = sfcicaFirstVolumes
	}
	return err
}

func (s *sfcicaSurvey) findMask(ctx context.Context, p *sfcicaPlan) error {
	grid := s.mask.Grid
	if grid.Len() == 0 {
		return nil
	}
	var given []bool
	kept := slices.Repeat([]bool{true}, grid.Len())
	if path := p.path("mask"); path != "" {
		s.maskFiles = nifti.Files(path)
		if given, s.maskHeader, s.maskErr = bold.ReadMask(path, grid); s.maskErr != nil {
			return nil
		}
		copy(kept, given)
	}
	broken := make([]bool, grid.Len())
	var merging sync.Mutex
	err := sfcicaEach(ctx, len(s.images), sfcicaReaders(), nil, func(ctx context.Context, _, i int) error {
		image := &s.images[i]
		if image.err != nil || s.read == sfcicaHeaders {
			return nil
		}
		signal, err := bold.Inspect(ctx, p.Cohort.Scans[i].Bold, grid, s.read == sfcicaAllVolumes)
		if image.err = err; err != nil || !image.judge(signal, given) {
			return nil
		}
		merging.Lock()
		defer merging.Unlock()
		for index := range kept {
			kept[index] = kept[index] && (given != nil || signal.Bright[index])
			broken[index] = broken[index] || signal.Broken[index]
		}
		return nil
	})
	for index, keep := range kept {
		if keep && broken[index] {
			s.lost++
		} else if keep {
			s.mask.Voxels = append(s.mask.Voxels, index)
		}
	}
	return err
}

// judge counts an image's flaws, and reports whether it may shape the mask.
func (image *sfcicaImage) judge(signal *bold.Signal, wanted []bool) bool {
	if wanted == nil {
		wanted = signal.Bright
	}
	image.centre, image.centred = signal.Centre, signal.Centred
	for index, inside := range wanted {
		switch {
		case inside && signal.Broken[index]:
			image.broken++
		case inside && signal.Blank[index]:
			image.blank++
		case signal.Broken[index]:
			image.brokenElsewhere++
		}
		if inside {
			image.wanted++
		}
	}
	return !image.mostlyBroken()
}

func (image *sfcicaImage) mostlyBroken() bool { return 2*image.broken > image.wanted }
