package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/graph"
	"github.com/braid/braid/analysis/sfcica"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/io/nifti"
)

// sfcicaFitter takes scans through the models, each as a step of the job.
type sfcicaFitter struct {
	*sfcicaPlan
	job     *job
	prior   *sfcica.Template
	random  func() (*graph.RandomMatrices, error)
	folders []string // by scan
	// failures says, by scan, why it has no results.
	failures []error
	// means are those of the maps, by model; a shard keeps none.
	means  map[string]*sfcicaMean
	counts sync.Map // tractogram -> func() ([]float64, error)
}

// sfcicaRoom is the memory that one worker uses for scan after scan.
type sfcicaRoom struct {
	series sfcica.Series
	maps   []float32
	// advance adds a share of one scan to the progress.
	advance func(share float64)
}

// sfcicaGraphMeasures are the columns of a scan's measures.tsv and of graph.tsv.
var sfcicaGraphMeasures = []string{"modularity", "global_efficiency", "local_efficiency", "small_worldness", "non_randomness"}

func newSfcicaFitter(ctx context.Context, j *job, plan *sfcicaPlan) (*sfcicaFitter, error) {
	n := len(plan.networks)
	prior, err := sfcica.NewTemplate(n, plan.survey.prior.Maps)
	f := &sfcicaFitter{sfcicaPlan: plan, job: j, prior: prior, failures: make([]error, len(j.Cohort.Scans)), means: map[string]*sfcicaMean{}}
	f.random = sync.OnceValues(func() (*graph.RandomMatrices, error) {
		return graph.NewRandomMatrices(ctx, n, f.draws(), uint64(j.Values.Int("seed")))
	})
	for _, scan := range j.Cohort.Scans {
		f.folders = append(f.folders, strings.TrimSuffix(scan.Subject+"_"+scan.Condition, "_"))
	}
	for i, name := range plaintext.FileNames(f.folders) {
		f.folders[i] = "scans/" + name + "/"
	}
	for _, model := range plan.models {
		if model != sfcicaShuffled && !j.sharded() {
			f.means[model] = &sfcicaMean{sums: make([]int64, len(plan.survey.prior.Maps))}
		}
	}
	return f, err
}

func (f *sfcicaFitter) draws() int { return max(f.Values.Int("random_matrices"), 10*len(f.networks)) }

func (f *sfcicaFitter) fitAll(ctx context.Context) error {
	const perScan = 1 << 20
	mine := slices.DeleteFunc(slices.Clone(f.job.Scans), func(i int) bool { return !f.job.mine(i) })
	progress := f.job.stage("Estimating each scan's networks", 0.96)
	var done atomic.Int64
	rooms := make([]sfcicaRoom, f.workers())
	return sfcicaEach(ctx, len(mine), len(rooms), nil, func(ctx context.Context, worker, at int) error {
		left := int64(perScan)
		rooms[worker].advance = func(share float64) {
			part := min(left, int64(share*perScan))
			left -= part
			progress(int(done.Add(part)), perScan*len(mine))
		}
		defer rooms[worker].advance(1)
		// Left to itself, the collector lets garbage grow as large as the scans.
		defer runtime.GC()
		return f.step(ctx, mine[at], &rooms[worker])
	})
}

// step returns only the errors that other scans would meet too, such as a full
// disk. A fault of the scan's own goes into failures.
func (f *sfcicaFitter) step(ctx context.Context, i int, room *sfcicaRoom) error {
	fail := func(err error) error {
		f.failures[i] = err
		return ctx.Err()
	}
	if err := f.survey.images[i].err; err != nil {
		return fail(err)
	}
	step, err := f.job.step(ctx, f.folders[i], f.filesOf(i)...)
	if err != nil {
		return fail(err)
	}
	if step.Done {
		return f.addSavedMaps(ctx, i, room)
	}
	sc, err := f.structures(ctx, i)
	if err != nil {
		return fail(err)
	}
	scan, err := f.whiten(ctx, i, room)
	if err != nil {
		return fail(err)
	}
	if err := f.fitModels(ctx, i, scan, sc, step.Writer, room); err != nil {
		return err
	}
	return step.Commit()
}

func (f *sfcicaFitter) filesOf(i int) []string {
	files := append(slices.Clone(f.survey.images[i].files), f.tractogram(i))
	if f.donor != nil {
		files = append(files, f.tractogram(f.donor[i]))
	}
	return slices.DeleteFunc(files, func(path string) bool { return path == "" })
}

// structures returns the SC that each model gives scan i.
func (f *sfcicaFitter) structures(ctx context.Context, i int) (sc map[string][]float64, err error) {
	sc = map[string][]float64{}
	if sc[sfcicaJoint], err = f.structure(ctx, i); err == nil && f.donor != nil {
		sc[sfcicaShuffled], err = f.structure(ctx, f.donor[i])
	}
	return sc, err
}

func (f *sfcicaFitter) structure(ctx context.Context, i int) ([]float64, error) {
	if matrix := f.matrix(i); matrix != nil {
		return matrix.Values(), nil
	}
	path := f.tractogram(i)
	if path == "" {
		return nil, nil
	}
	count, _ := f.counts.LoadOrStore(path, sync.OnceValues(func() ([]float64, error) { return f.survey.prior.CountStreamlines(ctx, path) }))
	return count.(func() ([]float64, error))()
}

func (f *sfcicaFitter) whiten(ctx context.Context, i int, room *sfcicaRoom) (*sfcica.Scan, error) {
	path, mask := f.Cohort.Scans[i].Bold, f.survey.mask
	r, err := bold.Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if err := bold.Fits(r, len(mask.Voxels)); err != nil {
		return nil, err
	}
	room.series.Reset(r.Volumes(), len(mask.Voxels))
	err = mask.Stream(ctx, r, func(t int, values []float32) {
		room.series.Set(t, values)
		room.advance(0.2 / float64(r.Volumes()))
	})
	if err != nil {
		return nil, err
	}
	defer room.advance(0.3)
	scan, err := sfcica.Whiten(ctx, &room.series, f.prior)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return scan, nil
}

func (f *sfcicaFitter) fitModels(ctx context.Context, i int, scan *sfcica.Scan, sc map[string][]float64, out *results.Writer, room *sfcicaRoom) error {
	n, folder := len(f.networks), f.folders[i]
	settings := sfcica.Settings{Alpha: f.Values.Float("alpha"), Beta: f.Values.Float("beta"), Gamma: f.Values.Float("gamma")}
	measures := results.NewTable(append([]string{"model", "sweeps", "converged", "low_passed"}, sfcicaGraphMeasures...)...)
	for l := range n {
		measures.Columns = append(measures.Columns, sfcicaSimilarityColumn(l))
	}
	var matrices []float64
	for _, model := range f.models {
		found, err := scan.Fit(ctx, settings, sc[model])
		if err != nil {
			return err
		}
		courses, filtered := found.Courses, false
		if f.Values.Flag("clean") {
			courses, filtered = sfcica.Clean(n, courses, f.tr[i])
		}
		fnc := sfcica.FNC(n, courses)
		matrices = append(matrices, squareWithDiagonal(n, fnc, 1)...)
		values, err := f.graphMeasures(ctx, i, fnc)
		if err == nil && model != sfcicaShuffled {
			err = f.saveNetworks(ctx, folder, model, found, out, room)
		}
		if err != nil {
			return err
		}
		labels := []string{model, strconv.Itoa(found.Sweeps), strconv.FormatBool(found.Converged), strconv.FormatBool(filtered)}
		measures.Add(sfcicaRow(labels, append(values, found.Similarity...)...)...)
		room.advance(0.5 / float64(len(f.models)))
	}
	err := errors.Join(out.Array(folder+"fnc.npy", []int{len(f.models), n, n}, matrices), out.Table(folder+"measures.tsv", measures))
	if own := sc[sfcicaJoint]; own != nil && err == nil {
		err = out.Array(folder+"sc.npy", []int{n, n}, connectome.Square(n, own))
	}
	return err
}

func sfcicaSimilarityColumn(l int) string { return "template_similarity_" + strconv.Itoa(l+1) }

// graphMeasures gives every model of a scan the same random numbers.
func (f *sfcicaFitter) graphMeasures(ctx context.Context, i int, fnc []float64) ([]float64, error) {
	n := len(f.networks)
	random, err := f.random()
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(uint64(f.Values.Int("seed")), 1<<32+uint64(i)))
	modularity, _, first := graph.Modularity(ctx, n, fnc)
	smallWorld, second := graph.SmallWorldness(ctx, n, fnc, f.Values.Int("rewirings"), rng)
	nonRandom, third := random.NonRandomness(ctx, fnc)
	return []float64{modularity, graph.GlobalEfficiency(n, fnc), graph.LocalEfficiency(n, fnc), smallWorld, nonRandom}, errors.Join(first, second, third)
}

func (f *sfcicaFitter) saveNetworks(ctx context.Context, folder, model string, found *sfcica.Networks, out *results.Writer, room *sfcicaRoom) (err error) {
	if room.maps, err = found.Maps(ctx, room.maps); err != nil {
		return err
	}
	if mean := f.means[model]; mean != nil {
		mean.add(room.maps)
	}
	courses := results.NewTable()
	for _, network := range f.networks {
		courses.Columns = append(courses.Columns, network.Name)
	}
	for row := range slices.Chunk(found.Courses, len(f.networks)) {
		courses.Add(sfcicaRow(nil, row...)...)
	}
	if err := out.Table(folder+model+"_timecourses.tsv", courses); err != nil {
		return err
	}
	return f.saveMaps(ctx, out, folder+model+"_maps.nii.gz", room.maps)
}

func (f *sfcicaFitter) saveMaps(ctx context.Context, out *results.Writer, name string, maps []float32) error {
	description := "Braid"
	if f.Cohort.Simulated {
		description += ", simulated data"
	}
	return out.File(name, func(w io.Writer) error { return f.survey.mask.Write(ctx, w, description, 0, maps) })
}

// addSavedMaps adds to the means what an earlier run or a shard found for scan i.
func (f *sfcicaFitter) addSavedMaps(ctx context.Context, i int, room *sfcicaRoom) error {
	for model, mean := range f.means {
		path := f.job.Out.Written().Path(f.folders[i] + model + "_maps.nii.gz")
		r, err := nifti.Open(path)
		if err != nil {
			return err
		}
		room.maps = room.maps[:0]
		err = f.survey.mask.Stream(ctx, r, func(_ int, values []float32) { room.maps = append(room.maps, values...) })
		r.Close()
		if err != nil {
			return fmt.Errorf("%w. Delete that file and run again, to compute its scan afresh", err)
		}
		mean.add(room.maps)
	}
	return nil
}

// sfcicaMean averages maps. It sums whole millionths, so that the order in which
// scans finish leaves no trace.
type sfcicaMean struct {
	mutex sync.Mutex
	sums  []int64
	count int
}

const sfcicaMeanUnit = 1 << 20

func (m *sfcicaMean) add(maps []float32) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for i, v := range maps {
		m.sums[i] += int64(v * sfcicaMeanUnit)
	}
	m.count++
}

func (m *sfcicaMean) maps() []float32 {
	maps := make([]float32, len(m.sums))
	for i, sum := range m.sums {
		maps[i] = float32(float64(sum) / sfcicaMeanUnit / float64(m.count))
	}
	return maps
}

// sfcicaRow returns a table's row of texts followed by numbers.
func sfcicaRow(texts []string, numbers ...float64) []string {
	return slices.Concat(texts, numberCells(numbers...))
}
