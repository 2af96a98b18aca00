package figures

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/brainnet"
	"github.com/braid/braid/render"
	"github.com/braid/braid/render/brain"
)

// brainEdges is a weight for each edge of the upper triangle; 0 or NaN leaves
// one out.
type brainEdges struct {
	Weights []float64
	Scale   render.Scale
	Caption string
}

func present(weight float64) bool { return weight != 0 && !math.IsNaN(weight) }

// extent says how many of the edges are drawn.
func (e brainEdges) extent() string {
	n, least, most := 0, math.Inf(1), 0.0
	for _, w := range e.Weights {
		if present(w) {
			n, least, most = n+1, min(least, math.Abs(w)), max(most, math.Abs(w))
		}
	}
	switch {
	case n == 0:
		return "There is no edge to draw."
	case n > brain.MostEdges && least == most:
		return fmt.Sprintf("Of the %d edges, an even sample of %d is drawn.", n, brain.MostEdges)
	case n > brain.MostEdges:
		return fmt.Sprintf("Of the %d edges, the strongest %d are drawn.", n, brain.MostEdges)
	}
	return ""
}

// circuitFigures gives an edge set's glass brain, its connectogram and, if the
// run has a tractogram, its streamlines.
func (b *brains) circuitFigures(f Figure, source func(View) (brainEdges, error)) []Figure {
	variant := func(name string) Figure {
		other := f
		other.Name, other.Title, other.WidthMM = f.Name+"_"+name, f.Title+", "+name, 0
		return other
	}
	figures := []Figure{b.glassFigure(f, source), b.connectogramFigure(variant("connectogram"), source)}
	if b.folder.Has(atlas.StreamlinesFile) {
		figures = append(figures, brainFigure(variant("streamlines"), Figure{
			WidthMM: twoColumns, HeightMM: 72,
			Help: "Real fibre paths between the regions of each edge. They are a sample from one tractogram, so their number does not measure strength. " + turningHelp,
		}, source, b.streamlines))
	}
	return figures
}

func (b *brains) glassFigure(f Figure, source func(View) (brainEdges, error)) Figure {
	f = brainFigure(f, Figure{
		WidthMM: twoColumns, HeightMM: 72,
		Help: "Balls are regions and rods are edges. A rod joins two centres in a straight line, and is not the path of a fibre. " + turningHelp,
	}, source, b.glass)
	f.attach = func(view View) ([]Attachment, error) {
		edges, err := source(view)
		if err != nil || unplaced(b.folder.Regions) == len(b.folder.Regions) {
			return nil, err
		}
		return brainNetFiles(b.folder.Regions, edges)
	}
	return f
}

func (b *brains) connectogramFigure(f Figure, source func(View) (brainEdges, error)) Figure {
	return brainFigure(f, Figure{
		WidthMM: twoColumns, HeightMM: 150,
		Help: "Regions lie around the ring by hemisphere and network, and each curve is an edge. Distance on the ring is not distance in the brain. Point at a region or a curve for its value.",
	}, source, func(e brainEdges) (render.Chart, string, error) {
		return brain.Connectogram{Circuit: brainCircuit(b.folder.Regions, e)}, sentences(e.Caption, e.extent(),
			"Each curve is an edge, in the colours of its two networks if there is no colour bar, and each bar a region's strength (the summed size of its edges' weights). "+
				"Where not all names fit, the strongest regions are named."), nil
	})
}

// glassNote explains what the charts in a see-through brain have in common.
func (b *brains) glassNote(cortex brainCortex) string {
	text := "Balls are regions, larger with their strength (the summed size of their edges' weights), within " + cortex.name() +
		". A view of one hemisphere shows only the edges within it."
	if n := unplaced(b.folder.Regions); n > 0 {
		text += " Left out for want of coordinates: " + lists.Count(n, "region") + "."
	}
	return sentences(text, sidesNote(b.folder.Regions))
}

func (b *brains) glass(e brainEdges) (render.Chart, string, error) {
	if unplaced(b.folder.Regions) == len(b.folder.Regions) {
		return brainMessage(noCoordinates, e.Caption)
	}
	cortex, err := b.cortex()
	if err != nil {
		return nil, "", err
	}
	return brain.Glass{Cortex: cortex.Cortex, Circuit: brainCircuit(b.folder.Regions, e)}, sentences(e.Caption, e.extent(), b.glassNote(cortex)), nil
}

func (b *brains) streamlines(e brainEdges) (render.Chart, string, error) {
	cortex, err := b.cortex()
	if err != nil {
		return nil, "", err
	}
	bundles, err := b.bundles()
	if err != nil {
		return nil, "", err
	}
	n, traced, edges := len(b.folder.Regions), 0, 0
	for _, w := range e.Weights {
		if present(w) {
			edges++
		}
	}
	for ends := range bundles {
		if present(e.Weights[connectome.EdgeIndex(n, ends[0], ends[1])]) {
			traced++
		}
	}
	found := fmt.Sprintf("The tractogram has streamlines for %d of the %s; a sample of them is drawn.", traced, lists.Count(edges, "edge"))
	chart := brain.Streamlines{Cortex: cortex.Cortex, Circuit: brainCircuit(b.folder.Regions, e), Bundles: bundles}
	return chart, sentences(e.Caption, e.extent(), found, b.glassNote(cortex)), nil
}

// brainNetFiles gives a circuit as BrainNet Viewer and Surf Ice read it. A node's
// colour is the number of its network, and its size is its strength. Regions
// without coordinates are left out of both files.
func brainNetFiles(regions []atlas.Region, e brainEdges) ([]Attachment, error) {
	var nodes []brainnet.Node
	var rows []int
	var networks []string
	for row, strength := range brainCircuit(regions, e).Strengths() {
		r := regions[row]
		if !slices.Contains(networks, r.Network) {
			networks = append(networks, r.Network)
		}
		if r.Placed {
			node := brainnet.Node{Centre: r.Centre, Colour: float64(1 + slices.Index(networks, r.Network)), Size: strength, Name: r.Name}
			nodes, rows = append(nodes, node), append(rows, row)
		}
	}
	all, matrix := connectome.Square(len(regions), e.Weights), make([]float64, 0, len(rows)*len(rows))
	for _, i := range rows {
		for _, j := range rows {
			matrix = append(matrix, all[i*len(regions)+j])
		}
	}
	var nodeFile, edgeFile bytes.Buffer
	err := errors.Join(brainnet.WriteNodes(&nodeFile, nodes), brainnet.WriteEdges(&edgeFile, len(rows), matrix))
	return []Attachment{{".node", nodeFile.Bytes()}, {".edge", edgeFile.Bytes()}}, err
}
