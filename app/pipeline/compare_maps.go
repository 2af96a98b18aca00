package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/braid/braid/analysis/stats"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/nifti"
)

// mapFiles returns a model's maps for each scan in play, or nil if they are not
// to be tested.
func (p *comparePlan) mapFiles(model string) (paths []string) {
	if model == "shuffled" || !p.Values.Flag("maps") {
		return nil
	}
	table, err := p.source.Table("scan_folders.tsv")
	if err != nil || len(table.Rows) != len(p.source.Scans.Rows) {
		return []string{p.source.Path("scan_folders.tsv")}
	}
	folders := table.Texts("folder")
	for _, row := range p.source.rows {
		paths = append(paths, p.source.Path(folders[row]+"/"+model+"_maps.nii.gz"))
	}
	return paths
}

// mapBytes allows each scan one volume and a reader's buffers.
func (p *comparePlan) mapBytes() int64 {
	mask, err := nifti.ReadHeader(p.source.Path("mask.nii.gz"))
	if err != nil || !p.Values.Flag("maps") {
		return 0
	}
	return int64(len(p.scans)) * int64(4*mask.Grid.Len()+256<<10)
}

// compareMaps holds one network's map of every scan at a time.
type compareMaps struct {
	compareRun
	mask    *nifti.Image
	voxels  []int
	readers []*nifti.Reader
	maps    [][]float32 // scans x voxels of the mask
}

func (r compareRun) testMaps(ctx context.Context, progress func(done, total int)) error {
	mask, err := nifti.Read(r.plan.source.Path("mask.nii.gz"))
	if err != nil {
		return err
	}
	m := &compareMaps{compareRun: r, mask: mask, maps: make([][]float32, len(r.plan.scans))}
	for voxel, v := range mask.Volume(0) {
		if v != 0 {
			m.voxels = append(m.voxels, voxel)
		}
	}
	for place := range m.maps {
		m.maps[place] = make([]float32, len(m.voxels))
	}
	table := results.NewTable("model", "network", "domain", "voxels", "percent_uncorrected", "percent_fdr", "t_at_fdr")
	models := r.plan.source.modelNames()
	for i, model := range models {
		paths, folder := r.plan.mapFiles(model), ""
		if paths == nil {
			continue
		}
		if i > 0 {
			folder = model + "/"
		}
		err := r.Out.File(folder+"t_maps.nii.gz", func(w io.Writer) error {
			return m.testModel(ctx, paths, w, func(network int, fit *stats.Fit) {
				table.Add(append([]string{model, r.Regions[network].Name, r.Regions[network].Network}, m.summarise(fit)...)...)
				progress(len(table.Rows), min(len(models), 2)*len(r.Regions))
			})
		})
		if err != nil {
			return err
		}
	}
	return r.Out.Table("maps.tsv", table)
}

func (m *compareMaps) testModel(ctx context.Context, paths []string, to io.Writer, found func(network int, fit *stats.Fit)) error {
	defer m.close()
	if err := m.open(ctx, paths); err != nil {
		return err
	}
	out, err := nifti.NewWriter(to, nifti.Header{Grid: m.mask.Grid, Space: m.mask.Space, Description: "t, df " + strconv.Itoa(m.plan.design.DF)}, len(m.Regions))
	if err != nil {
		return err
	}
	measures := stats.Measures{Count: len(m.voxels), Read: func(place int, dst []float64, from int) {
		for i, v := range m.maps[place][from:][:len(dst)] {
			dst[i] = float64(v)
		}
	}}
	for network := range m.Regions {
		if err := m.next(ctx); err != nil {
			return errors.Join(err, out.Close())
		}
		fit, err := m.plan.design.Test(ctx, measures, stats.Options{})
		if err != nil {
			return errors.Join(err, out.Close())
		}
		volume := make([]float32, m.mask.Grid.Len())
		for i, t := range fit.T {
			if !math.IsNaN(t) {
				volume[m.voxels[i]] = float32(t)
			}
		}
		if err := out.Write(volume); err != nil {
			return errors.Join(err, out.Close())
		}
		found(network, fit)
	}
	return out.Close()
}

func (m *compareMaps) open(ctx context.Context, paths []string) error {
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		reader, err := nifti.Open(path)
		if err != nil {
			return err
		}
		m.readers = append(m.readers, reader)
		if reader.Grid.Size != m.mask.Grid.Size || reader.Volumes() != len(m.Regions) {
			return fmt.Errorf("%s: expected %d maps of %v voxels, found %d of %v. Run sfcica again", path, len(m.Regions), m.mask.Grid.Size, reader.Volumes(), reader.Grid.Size)
		}
	}
	return nil
}

func (m *compareMaps) close() {
	for _, reader := range m.readers {
		reader.Close()
	}
	m.readers = nil
}

// next reads every scan's next map.
func (m *compareMaps) next(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	workers := runtime.GOMAXPROCS(0)
	for worker := range workers {
		group.Go(func() error {
			return guard(func() error {
				volume := make([]float32, m.mask.Grid.Len())
				for place := worker; place < len(m.readers) && ctx.Err() == nil; place += workers {
					if err := m.readers[place].Next(volume); err != nil {
						return err
					}
					for i, voxel := range m.voxels {
						m.maps[place][i] = volume[voxel]
					}
				}
				return ctx.Err()
			})
		})
	}
	return group.Wait()
}

func (m *compareMaps) summarise(fit *stats.Fit) []string {
	tested, q, least := float64(countAtMost(fit.P, 1)), m.Values.Float("q"), math.NaN()
	for i, t := range fit.T {
		if fit.Q[i] <= q && !(math.Abs(t) >= least) {
			least = math.Abs(t)
		}
	}
	return numberCells(tested, 100*float64(countAtMost(fit.P, compareAlpha))/tested, 100*float64(countAtMost(fit.Q, q))/tested, least)
}
