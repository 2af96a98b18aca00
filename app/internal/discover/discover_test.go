package discover

import (
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/lists"
)

// surveyOf makes a file of each word; its first letter says what it holds.
func surveyOf(listing string) *Survey {
	s := &Survey{Root: "/data"}
	holds := map[byte]scanArray{
		'f': {role: fcRole, rows: 9, columns: 9}, 'F': {role: fcRole, rows: 9, columns: 9, layers: 3}, 'g': {role: fcRole, rows: 7, columns: 7},
		's': {role: scRole, rows: 9, columns: 9}, 'S': {role: scRole, rows: 9, columns: 9, layers: 3}, 't': {role: seriesRole, rows: 50, columns: 9},
		'b': {role: boldRole, rows: 50, columns: 999}, 'm': {role: boldRole, rows: 5, columns: 999, doubtful: true}, 'k': {role: tractogramRole},
	}
	for _, same := range lists.GroupBy(strings.Fields(listing), func(word string) string { return word[1:] }) {
		name := same[0][1:]
		f := &file{path: "/data/" + name, name: name, personal: namesSubject.MatchString(name)}
		if a, ok := holds[same[0][0]]; ok {
			f.arrays = []*scanArray{&a}
		}
		s.files = append(s.files, f)
	}
	return s
}

// Whatever the names and answers, no file vanishes, and no scan is taken twice or without a subject.
func FuzzNames(f *testing.F) {
	f.Add("fsub-01/ses-1/task-rest_run-1.tsv fsub-01/ses-2/task-rest.tsv fsub-02/a.tsv ssub-02/dwi.csv xnotes", uint8(0))
	f.Add("fA/01_x.csv fB/01_y.csv fA/02_20200101.csv gpatients/02_aal_90.csv sgroup_mean.csv tjohn_doe.txt", uint8(1))
	f.Add("Fpatients.mat Fcontrols.mat Ssc.npy Fs01.npy", uint8(3))
	f.Add("bp1_LR.nii bp2_RL.nii mmaps.nii kall.tck k002_S_0295.trk", uint8(2))
	f.Fuzz(func(t *testing.T, listing string, choice uint8) {
		if strings.Contains(listing, "#") {
			return
		}
		s, answers := surveyOf(listing), map[string]string{}
		for _, q := range s.Propose(nil).Questions {
			answers[q.Key] = q.Choices[int(choice)%len(q.Choices)]
		}
		plan := s.Propose(answers)
		mentioned := lists.Map(plan.Left, func(l LeftOut) string { return "/data/" + l.Path })
		mentioned = append(mentioned, lists.Map(plan.Settings, func(s Setting) string { return s.Value })...)
		var scans []string
		for _, row := range plan.Rows {
			if row["subject"] == "" {
				t.Fatalf("no subject in %v", row)
			}
			scans = append(scans, row["fc"]+row["timeseries"]+row["bold"])
			for _, cell := range row {
				path, _, _ := strings.Cut(cell, "#")
				mentioned = append(mentioned, path)
			}
		}
		if scans = lists.Given(scans); len(lists.Distinct(scans)) != len(scans) {
			t.Fatalf("a scan is taken twice: %q", scans)
		}
		for _, f := range s.files {
			if !slices.Contains(mentioned, f.path) {
				t.Fatalf("%s is neither taken nor listed", f.name)
			}
		}
	})
}
