package pipeline

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/braid/braid/analysis/connectome"
	"github.com/braid/braid/analysis/simulate"
	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/npy"
)

func init() {
	registerExample(&Example{
		Kind: "bold", Title: "fMRI volumes of three groups", Method: "sfcica", order: 2, write: writeBoldExample,
		Description: "Simulated BOLD images of 30 people, with 16 networks and known streamlines between them; the groups differ in noise, amplitude and shape.",
	})
}

func writeBoldExample(ctx context.Context, dir string, progress func(done, total int)) error {
	const mni = 4
	cohort := simulate.Bold(1)
	mask := bold.Mask{Grid: cohort.Grid, Space: mni, Voxels: cohort.Voxels}
	image := func(name string, tr float64, values []float32) error {
		return atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error { return mask.Write(ctx, w, "Simulated data", tr, values) })
	}
	s := study.New(Sections())
	participants := results.NewTable("subject", "group", "age", "sex")
	for _, person := range cohort.Subjects {
		participants.Add(person.ID, person.Group, strconv.Itoa(person.Age), person.Sex)
		row := s.Scans.AddRow()
		s.Scans.Set(row, "subject", person.ID)
		s.Scans.Set(row, "condition", "rest")
		s.Scans.Set(row, "bold", filepath.Join(dir, "data", person.ID+"_bold.nii.gz"))
		s.Scans.Set(row, "sc", filepath.Join(dir, "data", person.ID+"_sc.npy"))
	}
	n := len(cohort.Names)
	err := sfcicaEach(ctx, len(cohort.Subjects), 4, progress, func(_ context.Context, _, subject int) error {
		scan, stem := cohort.Scan(subject), filepath.Join("data", cohort.Subjects[subject].ID)
		return errors.Join(
			image(stem+"_bold.nii.gz", cohort.TR, scan.Data),
			atomicfile.Write(filepath.Join(dir, stem+"_sc.npy"), func(w io.Writer) error {
				return npy.Write(w, []int{n, n}, connectome.Square(n, scan.Streamlines))
			}),
		)
	})
	if err != nil {
		return err
	}
	networks := results.NewTable("name", "domain")
	for l, name := range cohort.Names {
		networks.Add(name, cohort.Domains[l])
	}
	s.Simulated, s.Participants = true, filepath.Join(dir, "participants.tsv")
	err = errors.Join(
		image("template.nii.gz", 0, cohort.Template()),
		image("mask.nii.gz", 0, slices.Repeat([]float32{1}, len(cohort.Voxels))),
		atomicfile.Write(s.Participants, participants.WriteTSV),
		atomicfile.Write(filepath.Join(dir, "networks.tsv"), networks.WriteTSV),
		s.Section("sfcica").Set("template", filepath.Join(dir, "template.nii.gz")),
		s.Section("sfcica").Set("labels", filepath.Join(dir, "networks.tsv")),
		s.Section("sfcica").Set("mask", filepath.Join(dir, "mask.nii.gz")),
		s.Section("sfcica").Set("by", "group"),
		s.Section("sfcica").Set("pairs", "2-13, 14-15, 2-5, 1-2, 4-6, 2-4"),
		s.Section("compare").Set("source", filepath.Join(dir, "results", "sfcica")),
		s.Section("compare").Set("variable", "group"),
		s.Section("compare").Set("level", "C"),
		s.Section("compare").Set("reference", "A"),
		s.Section("compare").Set("covariates", "age,sex"),
	)
	if err != nil {
		return err
	}
	return s.SaveAs(filepath.Join(dir, study.FileName))
}
