package sfcica

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/simulate"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var paper = Settings{Alpha: 1.0 / 3, Beta: 1.0 / 3, Gamma: 1.0 / 3}

// mixture is a scan of sparse maps with random time courses.
type mixture struct {
	networks, volumes, voxels int
	data, maps                []float32
	sc                        []float64
}

func mix(networks, volumes, voxels int, noise float64) mixture {
	rng := rand.New(rand.NewPCG(1, 2))
	m := mixture{networks, volumes, voxels, make([]float32, volumes*voxels), make([]float32, networks*voxels), make([]float64, connectome.EdgeCount(networks))}
	for i := range m.maps {
		m.maps[i] = float32(math.Pow(rng.Float64(), 30))
	}
	for row := range slices.Chunk(m.data, voxels) {
		for i := range row {
			row[i] = float32(noise * rng.NormFloat64())
		}
		for source := range slices.Chunk(m.maps, voxels) {
			weight := float32(rng.NormFloat64())
			for i, v := range source {
				row[i] += weight * v
			}
		}
	}
	for e := range m.sc {
		m.sc[e] = max(0, math.Round(100*rng.NormFloat64()))
	}
	return m
}

func (m mixture) whiten(ctx context.Context) (*Scan, error) {
	template, err := NewTemplate(m.networks, m.maps)
	if err != nil {
		return nil, err
	}
	var series Series
	series.Reset(m.volumes, m.voxels)
	for t := range m.volumes {
		series.Set(t, m.data[t*m.voxels:(t+1)*m.voxels])
	}
	return Whiten(ctx, &series, template)
}

func must[T *Scan | *Networks | []float32](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func column(matrix []float64, columns, c int) (values []float64) {
	for row := range slices.Chunk(matrix, columns) {
		values = append(values, row[c])
	}
	return values
}

func widen(values []float32) []float64 {
	wide := make([]float64, len(values))
	for i, v := range values {
		wide[i] = float64(v)
	}
	return wide
}

// plainObjective is C for network 0 as the manual writes it, in double precision.
func plainObjective(s *Scan, settings Settings, weights []float64, w []float64) float64 {
	o, logCosh := s.objective(settings, 0), 0.0
	for b := range s.series.blocks() {
		y := s.white(b).Transposed()
		for voxel := range y.Rows {
			logCosh += math.Log(math.Cosh(floats.Dot(w, widen(y.Row(voxel)))))
		}
	}
	g, distance := logCosh/float64(s.series.voxels)-gaussianLogCosh, 0.0
	for j, weight := range weights {
		distance += weight * math.Pow(floats.Distance(s.place(w).course, s.start[j].course, 2), 2) / 4
	}
	return settings.Alpha*2/math.Pi*math.Atan(o.scale*g*g) + settings.Beta*floats.Dot(w, o.prior) - settings.Gamma*distance
}

// nudged returns the measured point at a random distance of about size from w.
func nudged(t *testing.T, s *Scan, w []float64, size float64, rng *rand.Rand) point {
	w = slices.Clone(w)
	for i := range w {
		w[i] += size * rng.NormFloat64() / math.Sqrt(float64(len(w)))
	}
	normalise(w)
	points := []point{s.place(w)}
	if err := s.measure(t.Context(), points); err != nil {
		t.Fatal(err)
	}
	return points[0]
}

func TestGradientByFiniteDifferences(t *testing.T) {
	s := must(mix(4, 12, 1500, 0.3).whiten(t.Context()))
	weights := []float64{0, 0.5, 0.2, 0.3}
	for _, settings := range []Settings{{Alpha: 1}, {Beta: 1}, {Gamma: 1}, paper} {
		o := s.objective(settings, 0)
		for j, weight := range weights {
			floats.AddScaled(o.pull, settings.Gamma/2*weight, s.start[j].course)
		}
		at := nudged(t, s, s.start[0].w, 0.3, rand.New(rand.NewPCG(3, 4)))
		gradient := o.gradient(at, s.centredMixing)
		for i, got := range gradient {
			const h = 1e-5
			up, down := slices.Clone(at.w), slices.Clone(at.w)
			up[i], down[i] = up[i]+h, down[i]-h
			want := (plainObjective(s, settings, weights, up) - plainObjective(s, settings, weights, down)) / (2 * h)
			if !(math.Abs(got-want) < 1e-4*floats.Norm(gradient, 2)) {
				t.Errorf("%+v: element %d of the gradient is %g, and by finite differences %g", settings, i, got, want)
			}
		}
	}
}

func TestNoTrialPassesItsCeiling(t *testing.T) {
	s, rng := must(mix(4, 12, 1500, 0.3).whiten(t.Context())), rand.New(rand.NewPCG(5, 6))
	o := s.objective(paper, 1)
	for range 500 {
		from := nudged(t, s, s.start[1].w, 3*rng.Float64(), rng)
		trial := nudged(t, s, from.w, math.Pow(10, 0.5-4*rng.Float64()), rng)
		if ceiling := o.ceiling(from, trial); !(o.value(trial) <= ceiling) {
			t.Fatalf("a trial reaches %.9f, above its ceiling of %.9f", o.value(trial), ceiling)
		}
	}
}

func TestWhatMustNotMatter(t *testing.T) {
	m := mix(5, 30, 13_000, 0.3)
	fit := func(settings Settings, sc []float64) *Networks {
		return must(must(m.whiten(t.Context())).Fit(t.Context(), settings, sc))
	}
	joint, plain := fit(paper, m.sc), fit(paper, nil)
	if floats.EqualApprox(joint.Courses, plain.Courses, 1e-3) {
		t.Error("SC had no effect")
	}
	if !slices.Equal(fit(Settings{Alpha: paper.Alpha, Beta: paper.Beta}, m.sc).Courses, plain.Courses) {
		t.Error("a gamma of 0 is not CICA")
	}
	if !floats.EqualApprox(fit(paper, floats.ScaleTo(slices.Clone(m.sc), 1e-3, m.sc)).Courses, joint.Courses, 1e-5) {
		t.Error("SC's unit matters")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		again := fit(paper, m.sc)
		if !slices.Equal(again.Courses, joint.Courses) || !slices.Equal(must(again.Maps(t.Context(), nil)), must(joint.Maps(t.Context(), nil))) {
			t.Errorf("%d cores give other bytes", cores)
		}
	}
}

// Without noise, the rank is that of the sources and F is 1.
func TestANoiselessScanGivesBackItsMaps(t *testing.T) {
	m := mix(4, 20, 3000, 0)
	s := must(m.whiten(t.Context()))
	found := must(s.Fit(t.Context(), paper, nil))
	maps := must(found.Maps(t.Context(), nil))
	for l := range m.networks {
		r := stat.Correlation(widen(maps[l*m.voxels:][:m.voxels]), widen(m.maps[l*m.voxels:][:m.voxels]), nil)
		if s.rank != 4 || !(r > 0.9999) || math.Abs(found.Similarity[l]-r) > 1e-5 {
			t.Errorf("rank %d; map %d has r = %g, reported as %g", s.rank, l, r, found.Similarity[l])
		}
	}
}

func TestRefusals(t *testing.T) {
	short, broken, flat := mix(6, 5, 900, 1), mix(3, 10, 900, 1), mix(3, 10, 900, 1)
	broken.data[1234] = float32(math.NaN())
	clear(flat.maps[900:1800])
	for want, m := range map[string]mixture{"fewer than the 6 networks": short, "NaN": broken, "map 2 is flat": flat} {
		if _, err := m.whiten(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("expected %q, found %v", want, err)
		}
	}
	s := must(mix(3, 10, 900, 1).whiten(t.Context()))
	for want, sc := range map[string][]float64{"3 SC edges": {1}, "0 or more": {1, -1, 1}} {
		if _, err := s.Fit(t.Context(), paper, sc); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("expected %q, found %v", want, err)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := s.Fit(stopped, paper, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

// With -v, this prints the recovery that the manual gives.
func TestSimulation(t *testing.T) {
	cohort := simulate.Bold(1)
	n, voxels, template := len(cohort.Names), len(cohort.Voxels), cohort.Template()
	var maps, courses, fncError, connectedError [2][]float64
	var connected, unconnected, oneApart, furtherApart []float64
	for subject := range cohort.Subjects {
		truth := cohort.Scan(subject)
		s := must(mixture{n, cohort.Volumes, voxels, truth.Data, template, nil}.whiten(t.Context()))
		var fnc [2][]float64
		for model, sc := range [][]float64{nil, truth.Streamlines} {
			found := must(s.Fit(t.Context(), paper, sc))
			estimated := must(found.Maps(t.Context(), nil))
			for l := range n {
				maps[model] = append(maps[model], stat.Correlation(widen(estimated[l*voxels:][:voxels]), widen(truth.Maps[l*voxels:][:voxels]), nil))
				courses[model] = append(courses[model], stat.Correlation(column(found.Courses, n, l), column(truth.Courses, n, l), nil))
			}
			fnc[model] = FNC(n, found.Courses)
			for e, r := range FNC(n, truth.Courses) {
				fncError[model] = append(fncError[model], math.Abs(fnc[model][e]-r))
				if truth.Streamlines[e] > 0 {
					connectedError[model] = append(connectedError[model], fnc[model][e]-r)
				}
			}
		}
		sc := connectome.Square(n, truth.Streamlines)
		for i := range n {
			for j := range i {
				e := connectome.EdgeIndex(n, i, j)
				switch change := Distance(fnc[1][e]) - Distance(fnc[0][e]); {
				case sc[i*n+j] > 0:
					connected = append(connected, change)
				case floats.Dot(sc[i*n:][:n], sc[j*n:][:n]) > 0:
					oneApart = append(oneApart, change)
				default:
					furtherApart = append(furtherApart, change)
				}
			}
		}
	}
	unconnected = slices.Concat(oneApart, furtherApart)
	mean := func(values []float64) float64 { return stat.Mean(values, nil) }
	for model, name := range []string{"CICA", "sfCICA"} {
		t.Logf("%s: maps r = %.3f, time courses r = %.3f, FNC error %.3f, FNC bias where connected %+.3f",
			name, mean(maps[model]), mean(courses[model]), mean(fncError[model]), mean(connectedError[model]))
		if !(mean(maps[model]) > 0.8 && mean(courses[model]) > 0.95) {
			t.Errorf("%s does not recover the truth", name)
		}
	}
	size := func(changes []float64) float64 { return floats.Norm(changes, 1) / float64(len(changes)) }
	for name, changes := range map[string][]float64{"connected": connected, "unconnected": unconnected, "with a shared neighbour": oneApart, "with none": furtherApart} {
		t.Logf("pairs %s: distance changes by %+.3f, and by %.3f in size", name, mean(changes), size(changes))
	}
	if !(mean(connected) < -0.1 && math.Abs(mean(unconnected)) < -mean(connected)/5 && size(unconnected) < size(connected)/2) {
		t.Error("connected networks must come closer, and the others hardly move")
	}
}

func BenchmarkBothModels(b *testing.B) {
	m := mix(53, 157, 60_480, 0.5)
	for b.Loop() {
		s := must(m.whiten(b.Context()))
		for _, sc := range [][]float64{nil, m.sc} {
			must(must(s.Fit(b.Context(), paper, sc)).Maps(b.Context(), nil))
		}
	}
}
