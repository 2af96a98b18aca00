// Package cli holds the commands of braid-cli.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/internal/release"
)

const (
	exitFailed    = 1
	exitWrongCall = 2
)

// Main runs a command line, without the program's name. It returns 0 on
// success, 1 on bad data or a failed run, and 2 on a wrong call.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	machine.CollectEarly()
	root := rootCommand()
	root.SetArgs(append([]string{}, args...)) // nil would mean os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	var failed failure
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "Stopped. Earlier results are whole, and the same command resumes what can be resumed.")
		return exitFailed
	case errors.As(err, &failed):
		say(stderr, "error", err.Error())
		return exitFailed
	default:
		say(stderr, "error", err.Error())
		fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
		return exitWrongCall
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:     "braid-cli",
		Short:   "Study how the brain's structural and functional connectivity relate",
		Long:    "Study how the brain's structural and functional connectivity relate.\n" + release.ResearchOnly,
		Example: "  braid-cli demo example\n  braid-cli run connica example/study.toml --out example/results/connica\n  braid-cli export example/results/connica --out example/figures",
		Version: release.Version,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("expected a command: demo, import, check, convert, run, export, report or library")
		},
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(demoCommand(), importCommand(), checkCommand(), convertCommand(), runCommand(), exportCommand(), reportCommand(), libraryCommand())
	return root
}

// failure is an error of the data or the run. Any other is one of the call.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// wrongCall is an error of the call that shows only once the work has begun.
type wrongCall struct{ error }

// work adapts a command's body, whose errors are failures unless marked.
func work(body func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := body(command, args)
		if err == nil || errors.As(err, &wrongCall{}) {
			return err
		}
		return failure{err}
	}
}

// arguments accepts exactly the named arguments.
func arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("expected %s, found %d arguments", strings.Join(names, " and "), len(args))
		}
		return nil
	}
}

// outFlag adds the --out that a command cannot do without.
func outFlag(command *cobra.Command, out *string, usage string) {
	command.Flags().StringVar(out, "out", "", usage+" (required)")
	command.PreRunE = func(*cobra.Command, []string) error {
		if *out == "" {
			return errors.New("--out is required: " + strings.ReplaceAll(usage, "`", ""))
		}
		return nil
	}
}

func among(flag, value string, choices []string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return wrongCall{fmt.Errorf("%s: expected one of %s, found %q", flag, strings.Join(choices, ", "), value)}
}
