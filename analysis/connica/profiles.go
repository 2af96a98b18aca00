package connica

import (
	"context"
	"errors"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/internal/kernel"
	"github.com/braid/braid/analysis/internal/parallel"
)

type (
	single = kernel.Matrix[float32]
	double = kernel.Matrix[float64]
)

// Profiles is a cohort's scans x edges matrix, each row less its own mean. It
// refers to the cohort's FC and does not copy it. It is not safe for concurrent use.
type Profiles struct {
	cohort Cohort
	shared []int
	fc, sc *part // sc has no edges for FC alone
	mean   []float64
}

// A part is the FC or the SC columns of the profiles.
type part struct {
	edges int
	rows  [][]float32 // one for each distinct connectome
	means []float64   // of the rows
	rowOf []int       // by scan
	// gram is the products of the rows less their means, once share has made them.
	gram double
}

// NewProfiles builds the profiles. shared is the SC edges to use, as
// SharedEdges gives them; with none the analysis is of FC alone.
func NewProfiles(ctx context.Context, c Cohort, shared []int) (*Profiles, error) {
	if len(c.FC) == 0 || c.Regions < 3 {
		return nil, errors.New("connICA needs scans of at least 3 regions")
	}
	fc, err := newPart(ctx, c.FC[0].Len(), upTo(len(c.FC)), func(scan int) []float32 { return c.FC[scan].Single() })
	if err != nil {
		return nil, err
	}
	p := &Profiles{cohort: c, shared: shared, fc: fc}
	return p.withStructure(ctx, func(_ int, weights []float64) []float64 { return weights })
}

// withStructure returns p with an SC part made from each scan's weights as
// alter returns them. alter is told the first scan that has those weights.
func (p *Profiles) withStructure(ctx context.Context, alter func(scan int, weights []float64) []float64) (*Profiles, error) {
	c := p.cohort
	owners, firstWith := make([]int, len(c.FC)), map[*connectome.Edges]int{}
	for scan := 0; scan < len(owners) && len(p.shared) > 0; scan++ {
		if _, seen := firstWith[c.SC[scan]]; !seen {
			firstWith[c.SC[scan]] = scan
		}
		owners[scan] = firstWith[c.SC[scan]]
	}
	sc, err := newPart(ctx, len(p.shared), owners, func(scan int) []float32 {
		if len(p.shared) == 0 {
			return nil
		}
		r := connectome.StructuralCorrelation(c.Regions, alter(scan, c.SC[scan].Values()))
		row := make([]float32, len(p.shared))
		for i, e := range p.shared {
			row[i] = float32(r[e])
		}
		return row
	})
	if err != nil {
		return nil, err
	}
	whole := &Profiles{cohort: c, shared: p.shared, fc: p.fc, sc: sc, mean: make([]float64, len(c.FC))}
	for scan := range whole.mean {
		whole.mean[scan] = (p.fc.sum(scan) + sc.sum(scan)) / float64(whole.edges())
	}
	return whole, nil
}

// newPart makes a row for each scan that is its own owner. The others use their
// owner's, which comes before them.
func newPart(ctx context.Context, edges int, owners []int, row func(scan int) []float32) (*part, error) {
	p := &part{edges: edges, rowOf: make([]int, len(owners))}
	var distinct []int
	for scan, owner := range owners {
		if p.rowOf[scan] = p.rowOf[owner]; owner == scan {
			p.rowOf[scan], distinct = len(distinct), append(distinct, scan)
		}
	}
	p.rows, p.means = make([][]float32, len(distinct)), make([]float64, len(distinct))
	return p, parallel.For(ctx, len(distinct), func(i int) error {
		p.rows[i] = row(distinct[i])
		p.means[i] = kernel.Sum(p.rows[i]) / float64(max(1, edges))
		return nil
	})
}

func (p *part) sum(scan int) float64 { return p.means[p.rowOf[scan]] * float64(p.edges) }

func (p *part) products(ctx context.Context, rows []int, progress func(done, total int)) (double, error) {
	return kernel.GramOf(ctx, len(rows), p.edges, func(dst []float32, i, from int) {
		kernel.Offset(dst, p.rows[rows[i]][from:], float32(-p.means[rows[i]]))
	}, progress)
}

// share computes the products of all the rows, for every run to use.
func (p *part) share(ctx context.Context, progress func(done, total int)) error {
	if p.gram.Rows > 0 {
		return nil
	}
	gram, err := p.products(ctx, upTo(len(p.rows)), progress)
	if err == nil {
		p.gram = gram
	}
	return err
}

func (p *Profiles) edges() int { return p.fc.edges + p.sc.edges }

// covariance returns one part's term of the covariance of some scans' profiles.
func (p *Profiles) covariance(ctx context.Context, of *part, scans []int) (double, error) {
	rows, offsets := make([]int, len(scans)), make([]float64, len(scans))
	for i, scan := range scans {
		rows[i] = of.rowOf[scan]
		offsets[i] = of.means[rows[i]] - p.mean[scan]
	}
	gram := of.gram
	if gram.Rows == 0 {
		var err error
		if gram, err = of.products(ctx, rows, nil); err != nil {
			return gram, err
		}
		rows = upTo(len(scans))
	}
	c := kernel.New[float64](len(scans), len(scans))
	for i := range scans {
		products, out := gram.Row(rows[i]), c.Row(i)
		for j := range out {
			out[j] = (products[rows[j]] + float64(of.edges)*offsets[i]*offsets[j]) / float64(p.edges())
		}
	}
	return c, nil
}

// read fills dst with a scan's profile from an edge on, and with zeros past its end.
func (p *Profiles) read(dst []float32, scan, from int) {
	for _, of := range [...]*part{p.fc, p.sc} {
		if n := min(len(dst), of.edges-from); n > 0 {
			kernel.Offset(dst[:n], of.rows[of.rowOf[scan]][from:], float32(-p.mean[scan]))
			dst = dst[n:]
		}
		from = max(0, from-of.edges)
	}
	clear(dst)
}

// A segment of panels is the unit of parallel work on the profiles. Its size is
// fixed so that sums do not depend on the number of cores.
const segmentEdges = 16 * kernel.PanelWidth

func (p *Profiles) segments() int { return (p.edges() + segmentEdges - 1) / segmentEdges }

// eachPanel gives use some scans' profiles, kernel.PanelWidth edges at a time.
// The panels of one segment come in order, on one goroutine.
func (p *Profiles) eachPanel(ctx context.Context, scans []int, workers int, use func(from int, panel single)) error {
	panels := make([]single, workers)
	return parallel.ForWorkers(ctx, p.segments(), workers, func(worker, segment int) error {
		if panels[worker].Rows == 0 {
			panels[worker] = kernel.NewPadded[float32](len(scans), kernel.PanelWidth)
		}
		end := min(p.edges(), (segment+1)*segmentEdges)
		for from := segment * segmentEdges; from < end && ctx.Err() == nil; from += kernel.PanelWidth {
			for i, scan := range scans {
				p.read(panels[worker].Row(i), scan, from)
			}
			use(from, panels[worker].ColRange(0, min(kernel.PanelWidth, end-from)))
		}
		return nil
	})
}

// combine sets each row of patterns to the sum of some scans' profiles that a
// row of coefficients gives.
func (p *Profiles) combine(ctx context.Context, patterns single, coefficients double, scans []int, workers int) error {
	weights := kernel.Convert[float32](coefficients)
	return p.eachPanel(ctx, scans, workers, func(from int, panel single) {
		kernel.Mul(patterns.ColRange(from, from+panel.Cols), weights, panel)
	})
}

func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
