package study

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/io/npy"
	"github.com/braid/braid/resources/testdata/outside"
)

func TestWhatPipelinesAndPeopleWrite(t *testing.T) {
	root := t.TempDir()
	outside.Python(t, contentOf("testdata", "pipelines.py"), root)
	truth := slices.Collect(slices.Chunk(must(npy.Decode([]byte(contentOf(root, "truth.npy")))).Data, connectome.EdgeCount(12)))
	const bids, plain, numbered, people = "sub-01 sub-02 sub-03", "s01 s02 s03", "subject01 subject02 subject03", "ann bob cy"
	for folder, want := range map[string]struct {
		subjects, has string // has lists: sc, names, centres, networks, age, and the questions' keys
	}{
		"mrtrix": {bids, "sc"}, "probtrackx": {bids, "sc"}, "dsistudio": {bids, "sc names ?sc"}, "qsirecon": {bids, "sc names ?sc"},
		"xcpd": {bids, "names age"}, "dpabi": {"Sub_001 Sub_002 Sub_003", ""}, "abide": {"0051201 0051202 0051203", "age"},
		"conn": {numbered, "names centres"}, "gift": {numbered, "networks"}, "brainnet": {"01 02 03", "names centres"},
		"ptseries": {"100301 100302 100303", "names"}, "pconn": {"100301 100302 100303", "names"}, "dtseries": {"100301 100302 100303", "names"},
		"workbook": {"P01 P02 P03", "names age"}, "r": {"01 02 03", "names"}, "pandas": {"01 02 03", "sc"}, "edgelists": {plain, "names"},
		"struct": {plain, "sc"}, "several": {plain, "?scans"}, "stacklast": {numbered, "sc age"}, "stackfirst": {people, "sc ?ids"},
		"cells": {people, ""}, "edgerows": {people, ""},
	} {
		t.Run(folder, func(t *testing.T) {
			p, err := Import(t.Context(), []string{filepath.Join(root, folder)}, nil, nil)
			succeed(t, err)
			defer func() {
				if t.Failed() {
					t.Logf("%s%q\n%v", p.Study.Scans.encode(','), p.LeftSummary(), p.Questions)
				}
			}()
			if folder == "conn" {
				succeed(t, expect(t, load(t, p.Study).Problems, Error, "Z[4]", "not processed").Fixes[0].Apply(p.Study, ""))
			}
			_, c := saved(t, p)
			expectTexts(t, columnOf(c, "subject"), want.subjects)
			for i, scan := range c.Scans {
				expectClose(t, scan.FC.Values(), truth[i], 1e-6)
				if scan.SC != nil {
					expectClose(t, scan.SC.Values(), weightsOf(matrix{truth[3+i]})[0], 1e-9)
				}
			}
			has := lists.Given([]string{
				choice(c.HasSC(), "sc", ""), choice(c.Regions[1].Name == "L_cuneus", "names", ""), choice(c.Regions[7].Centre == [3]float64{40, 9, 5}, "centres", ""),
				choice(c.Regions[4].Network == "AU", "networks", ""), choice(strings.Join(columnOf(c, "age"), " ") == "21 22 ", "age", ""),
			})
			expectTexts(t, append(has, lists.Map(p.Questions, func(q Question) string { return "?" + q.Key })...), want.has)
		})
	}

	t.Run("one choice of variable serves all subjects", func(t *testing.T) {
		s := files{"scans.csv": "subject,fc\na," + filepath.Join(root, "several", "s01.npz") + "\nb," + filepath.Join(root, "several", "s02.npz")}.open(t, "")
		c := mend(t, s, expect(t, load(t, s).Problems, Error, "2 files", "first (12 x 12), second (12 x 12)"), "Use first")
		expectClose(t, c.Scans[1].FC.Values(), truth[1], 1e-12)
	})
	t.Run("a stack for each subject holds conditions", func(t *testing.T) {
		p := must(Import(t.Context(), []string{filepath.Join(root, "ownstacks")}, nil, nil))
		expectTexts(t, outline(p, root), strings.Join(expand("s0{1,2,3}/condition{1,2,3,4}"), " "))
	})
	t.Run("a stack without an index is opened by its fix", func(t *testing.T) {
		s := files{"scans.csv": "subject,fc\ns," + filepath.Join(root, "stacklast", "all.mat#FC")}.open(t, "")
		c := mend(t, s, expect(t, load(t, s).Problems, Error, "found 3", "FILE#FC[1]"), "Make a subject")
		expectTexts(t, columnOf(c, "subject"), "s1 s2 s3")
		expectClose(t, c.Scans[2].FC.Values(), truth[2], 1e-12)
	})
}
