package figures

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
)

// Reference is a work that a Methods paragraph cites.
type Reference struct {
	Authors []string // each as "Family, Given"
	Year    int
	Title   string
	// Journal is followed by whichever of the others are known.
	Journal, Volume, Pages, DOI string
}

// Methods returns a paragraph for a paper, written from the settings that the
// run really used, and the works that it cites.
func (s *Set) Methods() (paragraph string, references []Reference) {
	run := &s.Folder.Run
	sentences := append(s.dataSentences(), s.own.methods)
	program := "The analysis used Braid " + run.Version
	if seed := run.Setting("seed"); seed != "" {
		program += " with random seed " + seed
	}
	return strings.Join(append(sentences, program+"."), " "), s.own.references
}

func (s *Set) dataSentences() []string {
	run := &s.Folder.Run
	var sentences []string
	if run.Simulated {
		sentences = append(sentences, "All data were simulated.")
	}
	subjects := s.Folder.Scans.Texts("subject")
	slices.Sort(subjects)
	cohort := fmt.Sprintf("We analysed %s of %s", lists.Count(len(s.Folder.Scans.Rows), "scan"), lists.Count(len(slices.Compact(subjects)), "subject"))
	if len(run.Excluded) > 0 {
		cohort += ", after excluding " + lists.Count(len(run.Excluded), "scan")
	}
	sentences = append(sentences, cohort+".")
	return append(sentences, run.Preparation...)
}
