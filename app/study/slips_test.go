package study

import (
	"fmt"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/lists"
)

func TestNarrowTablesAndTransformsAreNoConnectomes(t *testing.T) {
	for name, text := range map[string]string{
		"demo.csv":     "subject,group,age\n1,1,21\n2,2,22\n3,1,23\n4,2,24\n",
		"visits.csv":   "participant_id,session,age\n1x,pre,21\n1x,post,22\n2x,pre,23\n2x,post,24\n",
		"diff2str.mat": "1.01 0.02 0 -22\n0.01 0.98 0.1 31\n0 -0.1 1 12\n0 0 0 1\n",
	} {
		f := layout("fc:{1,2,3,4}_fc.csv")
		f[name] = text
		dir := f.writeTo(t, t.TempDir())
		p := must(Import(t.Context(), []string{dir}, nil, nil))
		expectTexts(t, outline(p, dir), "1 2 3 4")
		if name == "demo.csv" && !strings.HasSuffix(p.Study.Participants, name) {
			t.Errorf("the participants are %q", p.Study.Participants)
		}
	}
}

func TestLabelNumbersOrderFilesUnderATableOfNames(t *testing.T) {
	m := fcOf(1, 4)
	labelled := func(order ...int) string {
		return m.ordered(order...).headed(lists.Map(order, func(i int) string { return fmt.Sprint("#", 2001+i) })...)
	}
	for _, first := range [][]int{{0, 1, 2, 3}, {1, 0, 3, 2}} {
		f := cohortOf("fc", labelled(first...), labelled(2, 0, 3, 1), labelled(0, 1, 2, 3))
		f["regions.csv"] = "name\nInsula\nAmygdala\nThalamus\nPutamen\n"
		for _, scan := range loadSound(t, f.open(t, `regions = "regions.csv"`)).Scans {
			expectEdges(t, &scan.FC, m)
		}
	}
}

func TestAHeadingOfTwoWordsIsOneColumn(t *testing.T) {
	f := cohortOf("fc", fcOf(1, 3).csv())
	f["regions.csv"] = "Region name\nAnterior insula\nPosterior insula\nAngular gyrus\n"
	if got := loadSound(t, f.open(t, `regions = "regions.csv"`)).Regions[1].Name; got != "Posterior insula" {
		t.Errorf("the second region is %q", got)
	}
}

func TestConfoundsAmongTheRegionsAreFlagged(t *testing.T) {
	f := cohortOf("timeseries", seriesOf(1, 60, 5).headed("Insula", "Amygdala", "Thalamus", "global_signal", "csf"))
	expect(t, loadSound(t, f.open(t, "")).Problems, Warning, "confounds", "global_signal", "csf")
	f["regions.csv"] = "name\nInsula\nAmygdala\nThalamus\n"
	if c := loadSound(t, f.open(t, `regions = "regions.csv"`)); c.Scans[0].FC.Len() != 3 {
		t.Errorf("%d edges are left", c.Scans[0].FC.Len())
	}
}

func TestSlipsAmongTheParticipantsAreFlagged(t *testing.T) {
	f := cohortOf("fc", fcOf(1, 4).csv(), fcOf(2, 4).csv(), fcOf(3, 4).csv())
	f["people.csv"] = "Our cohort\nsubject,age,sex,volume\ns1,31,F,999\ns2,-999,Female,1040\ns3,40,M,870\n"
	problems := loadSound(t, f.open(t, `participants = "people.csv"`)).Problems
	expect(t, problems, Warning, `"F" and "Female"`)
	expect(t, problems, Note, "people.csv", "a title")
	if p := expect(t, problems, Warning, "age (-999)"); strings.Contains(p.Message, "volume") {
		t.Errorf("an ordinary 999 was flagged: %s", p)
	}
}

func TestASubjectWithTwoRowsIsNotSaidToHaveNone(t *testing.T) {
	f := cohortOf("fc", fcOf(1, 4).csv(), fcOf(2, 4).csv())
	f["people.csv"] = "subject,age\ns1,31\ns1,32\ns2,40\n"
	problems := load(t, f.open(t, `participants = "people.csv"`)).Problems
	expect(t, problems, Error, "s1 (lines 2 and 3)")
	if said := describe(problems); strings.Contains(said, "no row matches") {
		t.Error(said)
	}
}
