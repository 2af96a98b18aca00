package study

import (
	"slices"
	"strings"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/atlas"
)

// Cohort is a study's data, read and checked. It is fit for analysis only if
// Err returns nil; otherwise it holds whatever could be read, for display.
type Cohort struct {
	Scans   []Scan
	Regions []atlas.Region // in matrix order; empty for images without a parcellation
	Atlas   *atlas.Atlas   // where the regions lie
	// Columns names what Column can give: subject, condition, then the
	// covariates of the scans and participants tables.
	Columns   []string
	Problems  []Problem // errors first
	Inputs    []Input
	Excluded  []Exclusion
	Simulated bool
	// Preparation says what was done to the data, in sentences for a paper.
	Preparation []string
	// SCPreparation is the sentence on SC, for the methods that use it.
	SCPreparation string

	columns      map[string][]string
	parcellation *parcellation
}

// Scan is one subject in one condition. Its runs have been averaged.
type Scan struct {
	Subject   string
	Condition string // "" if the study has no conditions
	Rows      []int  // its rows in the scans table, from 0
	// FC is Pearson r. It is empty for an image without a parcellation.
	FC connectome.Edges
	// SC is the weights between the cohort's regions, or nil. Scans that name
	// the same file share one pointer.
	SC *connectome.Edges
	// NetworkSC is the SC file's own values, of any size and with no logarithm,
	// for a scan with an image: sfCICA takes them as lying between its networks.
	NetworkSC *connectome.Edges
	// Bold and Tractogram are absolute paths of files that exist, or "".
	Bold, Tractogram string

	series []seriesOrigin // a run each
}

// Name returns the subject, with the condition if there is one.
func (s Scan) Name() string { return strings.TrimSpace(s.Subject + " " + s.Condition) }

// Input identifies a file that was read.
type Input struct {
	Path string // absolute
	Size int64
	Hash string // of the content, as results folders record it
}

// Exclusion records a scan that was left out.
type Exclusion struct {
	Subject, Condition, Reason string
}

// Column returns a column of the scans or participants table, a value a scan.
// Missing values are "", and numbers have a decimal point.
func (c *Cohort) Column(name string) ([]string, bool) {
	values, ok := c.columns[columnKey(name)]
	return slices.Clone(values), ok
}

// HasFC reports whether the scans have functional connectivity.
func (c *Cohort) HasFC() bool { return c.all(func(s Scan) bool { return s.FC.Len() > 0 }) }

// HasSC reports whether every scan has structural connectivity between the regions.
func (c *Cohort) HasSC() bool { return c.all(func(s Scan) bool { return s.SC != nil }) }

// HasBold reports whether the scans are images.
func (c *Cohort) HasBold() bool { return c.all(func(s Scan) bool { return s.Bold != "" }) }

func (c *Cohort) all(holds func(Scan) bool) bool {
	return len(c.Scans) > 0 && !slices.ContainsFunc(c.Scans, func(s Scan) bool { return !holds(s) })
}

// ScanOf returns the index of the scan that a row of the scans table belongs
// to, or -1 if the row is excluded.
func (c *Cohort) ScanOf(row int) int {
	return slices.IndexFunc(c.Scans, func(s Scan) bool { return slices.Contains(s.Rows, row) })
}
