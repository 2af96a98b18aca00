package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
)

func checkCommand() *cobra.Command {
	var overrides []string
	command := &cobra.Command{
		Use:   "check STUDY",
		Short: "List every problem, and which methods can run",
		Long:  "List every problem of a study, describe its cohort, and say which methods can run. It fails on bad data,\nand on a setting that stops a method which could otherwise run.",
		Args:  arguments("STUDY"),
		RunE: work(func(command *cobra.Command, args []string) error {
			s, cohort, err := loadStudy(command, args[0], study.Settings.Name, overrides)
			if err != nil {
				return err
			}
			if err := sayProblems(command.ErrOrStderr(), cohort.Problems); err != nil {
				return err
			}
			if err := describeCohort(command, cohort); err != nil {
				return err
			}
			return describeMethods(command, s, cohort)
		}),
	}
	command.Flags().StringArrayVar(&overrides, "set", nil, "override a setting as `SECTION.KEY=VALUE`")
	return command
}

func describeCohort(command *cobra.Command, cohort *study.Cohort) error {
	checks, err := study.Review(command.Context(), cohort)
	if err != nil {
		return err
	}
	_ = sayProblems(command.ErrOrStderr(), checks.Problems) // a review only warns
	out := command.OutOrStdout()
	if cohort.Simulated {
		fmt.Fprintln(out, "This study is simulated.")
	}
	fmt.Fprintln(out, strings.Join(checks.Lines(), "\n"))
	by := ""
	if groupings := cohort.Groupings(); len(groupings) > 0 {
		by = groupings[0]
	}
	fmt.Fprintln(out)
	return writeAligned(out, cohort.Summary(by))
}

func writeAligned(w io.Writer, rows [][]string) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(aligned, strings.Join(row, "\t"))
	}
	return aligned.Flush()
}

func describeMethods(command *cobra.Command, s *study.Study, cohort *study.Cohort) error {
	out := command.OutOrStdout()
	var misset []string
	fmt.Fprintln(out)
	for _, method := range pipeline.Methods() {
		r := method.Check(command.Context(), s, cohort)
		if err := command.Context().Err(); err != nil {
			return err
		}
		if r.Err() == nil {
			fmt.Fprintf(out, "%s can run, in about %s of memory.\n", method.Name, machine.Size(r.Memory))
		} else {
			fmt.Fprintf(out, "%s cannot run.\n", method.Name)
			if method.Check(command.Context(), withDefaults(s, method.Name), cohort).Err() == nil {
				misset = append(misset, fmt.Sprintf("the settings of [%s] stop it from running: %v", method.Name, r.Err()))
			}
		}
		for _, p := range r.Problems {
			fmt.Fprintf(out, "  - %s\n", p)
		}
	}
	if len(misset) > 0 {
		return errors.New(strings.Join(misset, "\n"))
	}
	return nil
}

func withDefaults(s *study.Study, section string) *study.Study {
	s = s.Clone()
	values := s.Section(section)
	*values = *setting.NewValues(values.Section())
	return s
}
