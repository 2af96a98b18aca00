package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/results"
)

type runOptions struct {
	out, shard string
	overrides  []string
	overwrite  bool
}

func runCommand() *cobra.Command {
	long := "Compute one results folder. A folder that holds the same inputs and settings is resumed.\n"
	var names []string
	for _, m := range pipeline.Methods() {
		names = append(names, m.Name)
		long += fmt.Sprintf("\n  %-11s %s", m.Name, m.Question)
	}
	var o runOptions
	command := &cobra.Command{
		Use:     "run " + strings.Join(names, "|") + " STUDY --out DIR",
		Short:   "Compute one results folder",
		Long:    long,
		Example: "  braid-cli run connica study.toml --out results/five --set components=5 --set data.missing=drop_scans",
		Args:    arguments("METHOD", "STUDY"),
		RunE:    work(o.run),
	}
	outFlag(command, &o.out, "the results folder, `DIR`")
	command.Flags().StringArrayVar(&o.overrides, "set", nil, "override a setting of the method as `KEY=VALUE`, or one of [data] as data.KEY=VALUE")
	command.Flags().BoolVar(&o.overwrite, "overwrite", false, "replace the results of Braid's that DIR holds; they stay whole until the new ones are")
	command.Flags().StringVar(&o.shard, "shard", "", "compute only share `I/N` of the scans (sfcica); a last run without it gathers them")
	return command
}

func (o *runOptions) run(command *cobra.Command, args []string) error {
	method, err := pipeline.MethodNamed(args[0])
	if err != nil {
		return wrongCall{err}
	}
	request := pipeline.Request{Out: o.out, Overwrite: o.overwrite}
	if command.Flags().Changed("shard") {
		if request.Shard, err = method.ParseShard(o.shard); err != nil {
			return wrongCall{fmt.Errorf("--shard: %w", err)}
		}
	}
	if request.Study, request.Cohort, err = loadStudy(command, args[1], method.Name, o.overrides); err != nil {
		return err
	}
	stderr := command.ErrOrStderr()
	if err := sayProblems(stderr, request.Cohort.Problems); err != nil {
		return err
	}
	progress := newTicker(stderr)
	said := map[string]bool{}
	request.Progress = progress.show
	request.Checked = func(r pipeline.Readiness) {
		progress.clear()
		_ = sayProblems(stderr, r.Problems) // a run with errors is not Checked
		for _, p := range append(r.Problems, request.Cohort.Problems...) {
			said[p.Message] = true
		}
	}
	outcome, err := method.Run(command.Context(), request)
	progress.clear()
	if err != nil {
		return err
	}
	if o.shard != "" && !outcome.UpToDate {
		command.PrintErrf("Shard %s is done. When all are, run the same command without --shard to gather them.\n", o.shard)
		return nil
	}
	return sayOutcome(command, outcome, said)
}

func sayOutcome(command *cobra.Command, outcome pipeline.Outcome, said map[string]bool) error {
	folder, err := results.Open(outcome.Dir)
	if err != nil {
		return err
	}
	for _, warning := range folder.Run.Warnings {
		_, withoutFile, _ := strings.Cut(warning, ": ")
		if !said[warning] && !said[withoutFile] {
			say(command.ErrOrStderr(), "warning", warning)
		}
	}
	if folder.Run.Simulated {
		command.PrintErrln("These results come from simulated data.")
	}
	for _, finding := range folder.Run.Findings {
		command.PrintErrln(finding)
	}
	if outcome.UpToDate {
		command.PrintErrf("%s already holds these results; nothing was computed.\n", outcome.Dir)
	} else {
		command.PrintErrf("The results are in %s.\n", outcome.Dir)
	}
	return nil
}
