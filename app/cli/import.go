package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
)

type importOptions struct {
	out     string
	answers []string
}

func importCommand() *cobra.Command {
	var o importOptions
	command := &cobra.Command{
		Use:   "import PATH... --out DIR",
		Short: "Find the scans under files and folders, and write a study",
		Long: `Find the scans under files and folders, write DIR/study.toml and DIR/scans.csv, and say what was taken and left.
The data stays where it is. Where something is ambiguous, Braid says what it assumed and how to answer otherwise.`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("expected at least one file or folder to import")
			}
			return nil
		},
		RunE: work(o.run),
	}
	outFlag(command, &o.out, "the folder for the study, `DIR`")
	command.Flags().StringArrayVar(&o.answers, "answer", nil, "answer one of the import's questions as `KEY=CHOICE`")
	return command
}

func (o *importOptions) run(command *cobra.Command, args []string) error {
	path := filepath.Join(o.out, study.FileName)
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists, and may hold your edits. Give another folder, or remove that file first", path)
	}
	progress := newTicker(command.ErrOrStderr())
	proposal, err := study.Import(command.Context(), args, pipeline.Sections(), progress.counting("Looking at the files"))
	progress.clear()
	if err != nil {
		return err
	}
	for _, answer := range o.answers {
		key, choice, _ := strings.Cut(answer, "=")
		if proposal, err = proposal.Answer(command.Context(), key, choice); err != nil {
			return wrongCall{fmt.Errorf("--answer %s: %w", answer, err)}
		}
	}
	stderr := command.ErrOrStderr()
	say(stderr, "taken", proposal.Taken...)
	say(stderr, "left out", proposal.LeftSummary()...)
	for _, q := range proposal.Questions {
		say(stderr, "question", fmt.Sprintf("%s Taken as %q. For another, import to a new folder with --answer %s=CHOICE, one of: %s.",
			q.Text, q.Answer, q.Key, strings.Join(q.Choices, "; ")))
	}
	if err := proposal.Study.SaveAs(path); err != nil {
		return err
	}
	cohort, err := study.Load(command.Context(), proposal.Study, progress.counting("Reading the data"))
	progress.clear()
	if err != nil {
		return err
	}
	_ = sayProblems(stderr, cohort.Problems) // the import has worked; they are mended in the study
	command.PrintErrf("Wrote %s. Next:\n  braid-cli check \"%s\"\n", path, path)
	return nil
}
