package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/analysis/internal/kernel"
)

const (
	taskSubjects = 40
	taskVolumes  = 200
	// Patterns of coupling that differ between people and mean nothing.
	personalPatterns = 4
)

// taskDemands is the share of variance that each condition gives the two traits.
var taskDemands = []struct {
	name   string
	demand [2]float64
}{
	{"REST", [2]float64{0.04, 0.04}},
	{"EMOTION", [2]float64{0.38, 0.06}},
	{"GAMBLING", [2]float64{0.22, 0.31}},
	{"LANGUAGE", [2]float64{0.05, 0.36}},
	{"MOTOR", [2]float64{0.29, 0.10}},
	{"RELATIONAL", [2]float64{0.35, 0.36}},
	{"SOCIAL", [2]float64{0.42, 0.20}},
	{"WM", [2]float64{0.27, 0.42}},
}

// TaskStudy is a simulated cohort scanned at rest and in seven tasks.
//
// Each region's series is a sum of shared signals and its own noise, of unit
// variance, so a circuit that takes the share w of the variance adds w a_i a_j
// to the correlation of regions i and j. Three circuits are planted. Two follow
// the task, and are stronger in people who have more streamlines in them. The
// third, sensorimotor and thalamic, is weaker in patients and follows the score.
type TaskStudy struct {
	Regions    []TaskRegion
	Conditions []string // rest first
	Subjects   []TaskSubject
	Volumes    int
	TR         float64 // seconds

	seed     uint64
	cohesion []float64 // how closely each region follows its network
	backbone []float64 // log of the expected streamline counts, regions x regions
}

// TaskSubject is one simulated person.
type TaskSubject struct {
	ID      string
	Patient bool
	Age     int
	Sex     string  // "F" or "M"
	Score   float64 // a clinical score, lower in patients

	strength [circuitCount]float64 // standard scores
	networks [len(networkNames)]float64
	personal []float64 // regions x personalPatterns
}

// Tasks returns the cohort for a seed. Its scans are made on demand.
func Tasks(seed uint64) *TaskStudy {
	s := &TaskStudy{Regions: taskRegions(), Volumes: taskVolumes, TR: 1, seed: seed}
	for _, c := range taskDemands {
		s.Conditions = append(s.Conditions, c.name)
	}
	rng := s.random(0, 0)
	for range sites {
		s.cohesion = append(s.cohesion, 0.75+0.35*rng.Float64())
	}
	s.cohesion = append(s.cohesion, s.cohesion...)
	s.backbone = s.wire(rng)
	for i := range taskSubjects {
		s.Subjects = append(s.Subjects, s.recruit(i, rng))
	}
	return s
}

// Circuits returns how much each region takes part in each planted circuit: the
// two task traits, then the one that is weaker in patients.
func (s *TaskStudy) Circuits() [][]float64 {
	circuits := make([][]float64, circuitCount)
	for c := range circuits {
		for region := range s.Regions {
			circuits[c] = append(circuits[c], siteOf(region).part[c])
		}
	}
	return circuits
}

// random gives each subject (from 1) and each of their files its own stream.
func (s *TaskStudy) random(subject, file int) *rand.Rand {
	return rand.New(rand.NewPCG(s.seed, uint64(subject)<<32|uint64(file)))
}

func (s *TaskStudy) recruit(i int, rng *rand.Rand) TaskSubject {
	p := TaskSubject{ID: fmt.Sprintf("sim-%02d", i+1), Patient: i%2 == 1, Age: 21 + rng.IntN(40), Sex: "F"}
	if rng.IntN(2) == 1 {
		p.Sex = "M"
	}
	for c := range p.strength {
		p.strength[c] = rng.NormFloat64()
	}
	if p.Patient {
		p.strength[illnessCircuit] -= 3
	}
	p.Score = math.Round(10*(60+4*p.strength[illnessCircuit]+4*rng.NormFloat64())) / 10
	for k := range p.networks {
		p.networks[k] = 0.26 + 0.025*rng.NormFloat64()
	}
	p.networks[defaultMode] -= 0.002 * float64(p.Age-40)
	for range len(s.Regions) * personalPatterns {
		p.personal = append(p.personal, 0.12*rng.NormFloat64())
	}
	return p
}

// wire makes near regions, partners in a network or circuit, and mirror images
// the likeliest to be joined.
func (s *TaskStudy) wire(rng *rand.Rand) []float64 {
	n := len(s.Regions)
	backbone := make([]float64, n*n)
	for i := range n {
		for j := range i {
			a, b := siteOf(i), siteOf(j)
			distance := floats.Distance(s.Regions[i].Centre[:], s.Regions[j].Centre[:], 2)
			v := 6 - distance/14 + 1.5*rng.NormFloat64() + 3*floats.Dot(a.part[:], b.part[:])
			if a.network == b.network {
				v++
			}
			if a.name == b.name {
				v += 3
			} else if s.Regions[i].Hemisphere != s.Regions[j].Hemisphere {
				v--
			}
			backbone[i*n+j] = min(v, 9)
		}
	}
	return backbone
}

// Streamlines returns a subject's symmetric matrix of streamline counts.
func (s *TaskStudy) Streamlines(subject int) []float64 {
	n, rng := len(s.Regions), s.random(subject+1, 0)
	strength := s.Subjects[subject].strength
	counts := make([]float64, n*n)
	for i := range n {
		for j := range i {
			v := s.backbone[i*n+j] + 0.4*rng.NormFloat64()
			for _, c := range []int{attentionCircuit, controlCircuit} {
				v += 0.6 * strength[c] * siteOf(i).part[c] * siteOf(j).part[c]
			}
			counts[i*n+j] = math.Floor(math.Exp(v))
			counts[j*n+i] = counts[i*n+j]
		}
	}
	return counts
}

// Series returns one scan, Volumes x regions by rows.
func (s *TaskStudy) Series(subject, condition int) []float32 {
	rng := s.random(subject+1, condition+1)
	mixing, private := s.mixing(s.Subjects[subject], condition, rng)
	sources := smoothNoise(s.Volumes, mixing.Rows, rng)
	series := smoothNoise(s.Volumes, len(s.Regions), rng)
	for t := range s.Volumes {
		floats.Mul(series.Row(t), private)
	}
	kernel.AddMul(series, sources, mixing)
	return kernel.Convert[float32](series).Data
}

// mixing returns each shared signal's amplitude in each region, and the
// amplitude of the noise that brings the region's variance to 1.
func (s *TaskStudy) mixing(p TaskSubject, condition int, rng *rand.Rand) (kernel.Matrix[float64], []float64) {
	shares := [circuitCount]float64{illnessCircuit: 0.26}
	copy(shares[:], taskDemands[condition].demand[:])
	for c := range shares {
		shares[c] = max(0, shares[c]+0.05*p.strength[c]+0.02*rng.NormFloat64())
	}
	const global, firstNetwork = 0, 1
	const firstCircuit = firstNetwork + len(networkNames)
	const firstPersonal = firstCircuit + circuitCount
	const firstMirror = firstPersonal + personalPatterns
	m := kernel.New[float64](firstMirror+len(sites), len(s.Regions))
	private := make([]float64, len(s.Regions))
	for region := range private {
		left := 1.0
		add := func(source int, amplitude float64) {
			m.Row(source)[region] = amplitude
			left -= amplitude * amplitude
		}
		at := siteOf(region)
		add(global, 0.2)
		add(firstMirror+region%len(sites), 0.28)
		add(firstNetwork+at.network, s.cohesion[region]*math.Sqrt(p.networks[at.network]))
		if at.network == dorsalAttention || at.network == ventralAttention {
			add(firstNetwork+defaultMode, -0.28)
		}
		for c, share := range shares {
			add(firstCircuit+c, at.part[c]*math.Sqrt(share))
		}
		for k := range personalPatterns {
			add(firstPersonal+k, p.personal[region*personalPatterns+k])
		}
		private[region] = math.Sqrt(max(left, 0.04))
	}
	return m, private
}

// smoothNoise returns independent autoregressive columns of unit variance.
func smoothNoise(times, columns int, rng *rand.Rand) kernel.Matrix[float64] {
	const memory = 0.3
	fresh := math.Sqrt(1 - memory*memory)
	m := kernel.New[float64](times, columns)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
		if i >= columns {
			m.Data[i] = memory*m.Data[i-columns] + fresh*m.Data[i]
		}
	}
	return m
}
