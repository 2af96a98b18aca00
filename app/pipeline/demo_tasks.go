package pipeline

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/braid/braid/analysis/simulate"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/npy"
)

func init() {
	registerExample(&Example{
		Kind: "tasks", Title: "Rest and seven tasks", Method: "connica", order: 1, write: writeTasksExample,
		Description: "Simulated time series and streamlines of 20 patients and 20 controls, with two task traits and a patient effect planted in them.",
	})
}

func writeTasksExample(ctx context.Context, dir string, progress func(done, total int)) error {
	cohort := simulate.Tasks(1)
	s := study.New(Sections())
	for subject := range cohort.Subjects {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := tasksWriteSubject(dir, cohort, subject, s.Scans); err != nil {
			return err
		}
		if progress != nil {
			progress(subject+1, len(cohort.Subjects))
		}
	}
	s.Simulated = true
	s.Participants, s.Regions = filepath.Join(dir, "participants.tsv"), filepath.Join(dir, "regions.tsv")
	err := errors.Join(
		tasksWriteFile(s.Participants, tasksParticipants(cohort).WriteTSV),
		tasksWriteFile(s.Regions, tasksRegions(cohort).WriteTSV),
		s.Section("data").Set("tr", results.Number(cohort.TR)),
		s.Section("connica").Set("null", "true"),
		s.Section("divergence").Set("baseline", cohort.Conditions[0]),
		s.Section("divergence").Set("surrogates", "5"),
		s.Section("compare").Set("variable", "group"),
		s.Section("compare").Set("reference", "control"),
		s.Section("compare").Set("covariates", "age,sex"),
	)
	if err != nil {
		return err
	}
	return s.SaveAs(filepath.Join(dir, study.FileName))
}

func tasksWriteSubject(dir string, cohort *simulate.TaskStudy, subject int, scans *study.Table) error {
	id, n := cohort.Subjects[subject].ID, len(cohort.Regions)
	sc := filepath.Join(dir, "data", id+"_sc.npy")
	if err := tasksWriteFile(sc, func(w io.Writer) error { return npy.Write(w, []int{n, n}, cohort.Streamlines(subject)) }); err != nil {
		return err
	}
	for c, condition := range cohort.Conditions {
		series := filepath.Join(dir, "data", id+"_"+condition+"_timeseries.npy")
		err := tasksWriteFile(series, func(w io.Writer) error {
			return npy.Write32(w, []int{cohort.Volumes, n}, cohort.Series(subject, c))
		})
		if err != nil {
			return err
		}
		row := scans.AddRow()
		scans.Set(row, "subject", id)
		scans.Set(row, "condition", condition)
		scans.Set(row, "timeseries", series)
		scans.Set(row, "sc", sc)
	}
	return nil
}

// tasksWriteFile need not be atomic, since an example is written aside.
func tasksWriteFile(path string, fill func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}

func tasksParticipants(cohort *simulate.TaskStudy) *results.Table {
	table := results.NewTable("subject", "group", "age", "sex", "score")
	for _, p := range cohort.Subjects {
		group := "control"
		if p.Patient {
			group = "patient"
		}
		table.Add(p.ID, group, strconv.Itoa(p.Age), p.Sex, results.Number(p.Score))
	}
	return table
}

func tasksRegions(cohort *simulate.TaskStudy) *results.Table {
	table := results.NewTable("name", "network", "hemisphere", "x", "y", "z")
	for _, r := range cohort.Regions {
		table.Add(r.Name, r.Network, r.Hemisphere, results.Number(r.Centre[0]), results.Number(r.Centre[1]), results.Number(r.Centre[2]))
	}
	return table
}
