package render

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// TestMain fixes the seed of property tests; -rapid.seed still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

var yeo = []string{"VIS", "SM", "DA", "VA", "L", "FP", "DMN", "SUBC"}

// lengthened pads a name with words to 40 characters.
func lengthened(name string) string {
	return (name + " Left dorsolateral prefrontal cortex, upper part")[:40]
}

// someRegions returns regions dealt unevenly among networks, with short or
// 40-character names.
func someRegions(n, networks int, long bool) Regions {
	var r Regions
	for i := range n {
		name, network := fmt.Sprintf("%c_R%d", "LR"[2*i/n], i+1), ""
		if networks > 0 {
			k := int(float64(networks) * math.Pow(float64(i%(n/2))/float64(n/2), 0.8))
			if k = min(k, networks-1); i < networks {
				k = i
			}
			if network = yeo[k%len(yeo)]; networks > len(yeo) {
				network += string(rune('A' + k/len(yeo)))
			}
		}
		if long {
			name = lengthened(name)
			if network != "" {
				network = lengthened(network)
			}
		}
		r.Names, r.Networks = append(r.Names, name), append(r.Networks, network)
	}
	return r
}

func noise(seed uint64, n int, mean, deviation float64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	values := make([]float64, n)
	for i := range values {
		// A sum of uniforms needs no function whose last bit varies by processor.
		values[i] = mean + deviation*2*(random.Float64()+random.Float64()+random.Float64()-1.5)
	}
	return values
}

// someEdges returns noise with a pattern of network blocks.
func someEdges(r Regions, seed uint64) []float64 {
	n := len(r.Names)
	edges, e := noise(seed, n*(n-1)/2, 0, 0.12), 0
	for i := range n {
		for j := i + 1; j < n; j++ {
			switch a, b := r.Networks[i], r.Networks[j]; {
			case a == b && a != "":
				edges[e] += 0.45
			case strings.HasPrefix(a, "D") && strings.HasPrefix(b, "D"):
				edges[e] -= 0.35
			}
			e++
		}
	}
	return edges
}

func signedMatrix(r Regions) Matrix {
	return Matrix{Regions: r, Values: someEdges(r, 1), Scale: Scale{Label: "FC weight", Signed: true}}
}

func splitMatrix(r Regions) Matrix {
	m := signedMatrix(r)
	m.Scale.Label, m.MarkLabel = "Signed −log₁₀ p", "q < 0.05"
	m.Lower = &Triangle{Scale: Scale{Label: "t", Signed: true}}
	for _, v := range m.Values {
		m.Marked, m.Lower.Values = append(m.Marked, math.Abs(v) > 0.62), append(m.Lower.Values, 6*v)
	}
	return m
}

func maskMatrix(r Regions) Matrix {
	m := signedMatrix(r)
	m.ByNetwork = true
	for e, v := range m.Values {
		if math.Abs(v) < 0.42 {
			m.Values[e] = 0
		}
	}
	return m
}

func regionBars(r Regions) Bars {
	b := Bars{ByNetwork: true, Axis: Axis{Label: "Nodal strength"}, Series: []Heights{{Values: noise(2, len(r.Names), 10, 3)}}}
	for i, name := range r.Names {
		b.Categories = append(b.Categories, Category{Label: name, Network: r.Networks[i], Selection: Selection{Regions: []int{i}}})
	}
	return b
}

func labelled(labels ...string) (categories []Category) {
	for _, label := range labels {
		categories = append(categories, Category{Label: label})
	}
	return categories
}

var tasks = []string{"Rest", "Emotion", "Gambling", "Language", "Motor", "Relational", "Social", "Working memory"}

func someViolins(labels []string, count int, series ...string) Violins {
	v := Violins{Categories: labelled(labels...), Axis: Axis{Label: "Trait weight", References: []Reference{{0.1, "Whole-brain mean"}}}}
	for k, name := range series {
		s := Samples{Name: name}
		for i := range labels {
			s.Values = append(s.Values, noise(uint64(10*i+k), count, float64((i*5+k)%7)/5-0.4, 0.25))
		}
		v.Series = append(v.Series, s)
	}
	return v
}

func groupedBars(labels []string) Bars {
	b := Bars{Categories: labelled(labels...), Axis: Axis{Label: "Change (%)"}}
	for k, name := range []string{"Centralised", "Distributed"} {
		s := Heights{Name: name, Values: noise(uint64(k), len(labels), 6, 6)}
		for _, v := range s.Values {
			s.Low, s.High = append(s.Low, v-1.5), append(s.High, v+1.5)
		}
		b.Series = append(b.Series, s)
	}
	return b
}

func someLines() Lines {
	l := Lines{X: Axis{Label: "Components", Integer: true, References: []Reference{{10, "Chosen"}}}, Y: Axis{Label: "Explained variance (%)"}}
	for k, name := range []string{"Real", "Shuffled"} {
		line := Line{Name: name, Points: k == 0, Dashed: k == 1}
		for i := range 20 {
			y := 90 * float64(i+1) / float64(i+4+12*k)
			line.Y = append(line.Y, y)
		}
		l.Series = append(l.Series, line)
	}
	return l
}

func someHistogram() Histogram {
	return Histogram{X: Axis{Label: "Pearson's ρ"}, Series: []Counts{
		{Name: "Rest", Values: noise(1, 900, 0.1, 0.2)}, {Name: "Task", Values: noise(2, 900, 0.45, 0.15)},
	}}
}

func someScatter() Scatter {
	s := Scatter{X: Axis{Label: "Centralised processing"}, Y: Axis{Label: "Distributed processing"}, Diagonal: true}
	s.Series = []Points{
		{Name: "Edges", Colour: Grey(), X: noise(3, 300, 40, 12), Y: noise(4, 300, 45, 10), Fit: true},
		{Name: "Tasks", X: noise(5, 5, 40, 22), Y: noise(6, 5, 40, 22), Labels: tasks[1:6], ShowLabels: true},
	}
	return s
}

func someTable() Table {
	return Table{Header: []string{"Measure", "CICA", "sfCICA", "p"}, Rows: [][]string{
		{"Modularity", "0.41 ± 0.03", "0.44 ± 0.02", "< 0.001"},
		{"Global efficiency", "0.52 ± 0.04", "0.51 ± 0.04", "0.31"},
		{"Small-worldness σ", "1.20 ± 0.10", "1.31 ± 0.12", "0.02"},
	}}
}

func paperFigure(r Regions) Grid {
	return Grid{Columns: 2, Letters: true, Panels: []Panel{
		{Chart: signedMatrix(r), Title: "Functional part"},
		{Chart: maskMatrix(r), Title: "Joint mask"},
		{Chart: someViolins(tasks, 20, ""), Title: "Weights by condition (ICC = 0.65)"},
		{Chart: Grid{Columns: 1, Panels: []Panel{{Chart: someLines()}, {Chart: someHistogram()}}}, Title: "Checks"},
	}}
}

type sample struct {
	name  string
	chart Chart
}

// gallery holds every kind of chart.
func gallery() []sample {
	boxes := someViolins(tasks[:4], 300, "CICA", "sfCICA")
	boxes.Boxes = true
	for i := range boxes.Categories {
		boxes.Categories[i].Note = "p = 0.03"
	}
	magnitudes := signedMatrix(someRegions(70, 0, false))
	magnitudes.Scale = Scale{Label: "Distance", Robust: true}
	return []sample{
		{"matrix", signedMatrix(someRegions(374, 8, false))},
		{"matrix-split", splitMatrix(someRegions(16, 4, false))},
		{"matrix-mask", maskMatrix(someRegions(100, 17, false))},
		{"matrix-plain", magnitudes},
		{"violins", someViolins(tasks, 20, "")},
		{"boxes", boxes},
		{"bars", groupedBars(tasks[1:6])},
		{"bars-regions", regionBars(someRegions(374, 8, false))},
		{"lines", someLines()},
		{"histogram", someHistogram()},
		{"scatter", someScatter()},
		{"table", someTable()},
	}
}
