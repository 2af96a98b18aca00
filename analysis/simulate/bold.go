package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/signal"
	"github.com/braid/braid/analysis/volume"
)

const (
	boldPerGroup = 10
	boldNodes    = len(boldNetworks)
	boldBaseline = 800.0
	boldBlobSD   = 9.0 // millimetres
)

// BoldStudy is a simulated fMRI cohort after that of Fouladivanda et al. (2024):
// 16 networks with a known SC, in three groups of ten people that differ in
// noise, amplitude and the shape of the maps. It lies in MNI space.
//
// A scan is a baseline plus maps times time courses plus noise. Activity spreads
// along the streamlines, so connected networks correlate.
type BoldStudy struct {
	Grid           volume.Grid
	Voxels         []int // those of the brain
	Names, Domains []string
	Subjects       []BoldSubject
	Volumes        int
	TR             float64 // seconds

	seed   uint64
	places [][3]float64 // of Voxels, in the world
}

// BoldSubject is one simulated person.
type BoldSubject struct {
	ID, Group, Sex string
	Age            int
}

// BoldScan is one person's data, and the truth behind it.
type BoldScan struct {
	Data        []float32 // volumes x the brain's voxels
	Streamlines []float64 // edges between networks
	Maps        []float32 // networks x the brain's voxels
	Courses     []float64 // volumes x networks
}

// Bold returns the cohort for a seed. Its scans are made on demand.
func Bold(seed uint64) *BoldStudy {
	s := &BoldStudy{Volumes: 150, TR: 2, seed: seed, Grid: volume.Grid{
		Size: [3]int{25, 31, 24}, Affine: volume.Affine{{6, 0, 0, -72}, {0, 6, 0, -108}, {0, 0, 6, -57}},
	}}
	for index := range s.Grid.Len() {
		if boldDepth(s.Grid.World(index)) >= 0 {
			s.Voxels, s.places = append(s.Voxels, index), append(s.places, s.Grid.World(index))
		}
	}
	for _, network := range boldNetworks {
		s.Names, s.Domains = append(s.Names, network.name), append(s.Domains, network.domain)
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range boldPerGroup * len(boldGroups) {
		s.Subjects = append(s.Subjects, BoldSubject{
			ID: fmt.Sprintf("sim-%02d", i+1), Group: boldGroups[i/boldPerGroup].name, Sex: []string{"F", "M"}[i%2], Age: 20 + rng.IntN(40),
		})
	}
	return s
}

// boldDepth is 1 at the heart of the brain, 0 at its surface and negative outside.
func boldDepth(p [3]float64) float64 {
	depth := math.Inf(-1)
	for _, part := range boldBrain {
		squares := 0.0
		for axis, x := range p {
			x = (x - part[0][axis]) / part[1][axis]
			squares += x * x
		}
		depth = max(depth, 1-squares)
	}
	return depth
}

// Template returns the prior maps, networks x the brain's voxels: the typical
// ones, slightly deformed and noisy.
func (s *BoldStudy) Template() []float32 {
	rng := rand.New(rand.NewPCG(s.seed, 1))
	maps := s.maps(1.15, 1, rng)
	for i := range maps {
		maps[i] += float32(0.02 * rng.NormFloat64())
	}
	return maps
}

// maps shifts each network by about so many millimetres, and stretches it along
// a direction of its own.
func (s *BoldStudy) maps(spread, shift float64, rng *rand.Rand) []float32 {
	maps := make([]float32, 0, boldNodes*len(s.Voxels))
	for _, network := range boldNetworks {
		dx, dy, dz := shift*rng.NormFloat64(), shift*rng.NormFloat64(), shift*rng.NormFloat64()
		sin, cos := math.Sincos(math.Pi * rng.Float64())
		for _, p := range s.places {
			value := 0.0
			for _, site := range network.sites {
				x, y, z := p[0]-site[0]-dx, p[1]-site[1]-dy, p[2]-site[2]-dz
				long, short := (cos*x+sin*y)/1.12, (cos*y-sin*x)*1.12
				if fall := (long*long + short*short + z*z) / (2 * boldBlobSD * boldBlobSD * spread * spread); fall < 12 {
					value = max(value, math.Exp(-fall))
				}
			}
			maps = append(maps, float32(value))
		}
	}
	return maps
}

// Scan returns the scan of a subject, counted from 0.
func (s *BoldStudy) Scan(subject int) BoldScan {
	rng := rand.New(rand.NewPCG(s.seed, uint64(2+subject)))
	group := boldGroups[subject/boldPerGroup]
	scan := BoldScan{Streamlines: make([]float64, connectome.EdgeCount(boldNodes))}
	for _, tract := range boldTracts {
		scan.Streamlines[connectome.EdgeIndex(boldNodes, tract.a-1, tract.b-1)] = math.Round(tract.count * math.Exp(0.25*rng.NormFloat64()))
	}
	scan.Maps = s.maps(group.spread*(1+0.04*rng.NormFloat64()), 2, rng)
	scan.Courses = s.courses(scan.Streamlines, group.coupled, rng)

	// As in SimTB, an amplitude is the percent change from trough to peak: about 5 SD.
	sdOf := func(percent float64) float64 { return boldBaseline * percent / 100 / 5 }
	weighted := kernel.New[float32](s.Volumes, boldNodes)
	for l := range boldNodes {
		percent := 3.5 + 0.3*rng.NormFloat64()
		if slices.Contains(group.weak, l+1) {
			percent--
		}
		for t := range s.Volumes {
			weighted.Row(t)[l] = float32(sdOf(percent) * scan.Courses[t*boldNodes+l])
		}
	}
	data := kernel.New[float32](s.Volumes, len(s.Voxels))
	kernel.Mul(data, weighted, kernel.Wrap(boldNodes, len(s.Voxels), scan.Maps))
	// Contrast to noise is that of a voxel at half a network's peak.
	noise := sdOf(3.5) / 2 / max(0.5, group.cnr+group.cnrSD*rng.NormFloat64())
	baseline := make([]float64, len(s.Voxels))
	for i, p := range s.places {
		baseline[i] = boldBaseline * (1.05 - 0.1*boldDepth(p))
	}
	for t := range s.Volumes {
		row := data.Row(t)
		for i, v := range row {
			// A scanner gives whole numbers, which also pack well.
			row[i] = float32(math.RoundToEven(baseline[i] + float64(v) + noise*rng.NormFloat64()))
		}
	}
	scan.Data = data.Data
	return scan
}

// courses returns z-scored activity, volumes x networks: each network's own
// events, spread along the streamlines and blurred by a haemodynamic response.
func (s *BoldStudy) courses(streamlines []float64, coupled []int, rng *rand.Rand) []float64 {
	response := []float64{0, 0.22, 0.92, 0.94, 0.52, 0.19, 0, -0.08, -0.09, -0.07} // every 2 s
	own := kernel.New[float64](s.Volumes+len(response), boldNodes)
	for t := range own.Rows {
		shared := rng.NormFloat64()
		for l := range boldNodes {
			if own.Row(t)[l] = rng.NormFloat64(); slices.Contains(coupled, l+1) {
				own.Row(t)[l] = (own.Row(t)[l] + shared) / math.Sqrt2
			}
		}
	}
	const perStreamline = 0.0003
	coupling := kernel.Wrap(boldNodes, boldNodes, connectome.Square(boldNodes, streamlines))
	for i := range coupling.Data {
		coupling.Data[i] *= perStreamline
	}
	activity := own
	for range 3 {
		next := kernel.Convert[float64](own)
		kernel.AddMul(next, activity, coupling)
		activity = next
	}
	courses := make([]float64, s.Volumes*boldNodes)
	for lag, weight := range response {
		for i := range courses {
			courses[i] += weight * activity.Data[(len(response)-lag)*boldNodes+i]
		}
	}
	signal.ZScore(courses, boldNodes)
	return courses
}
