package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/pipeline"
)

func demoCommand() *cobra.Command {
	var kinds []string
	long := "Write a simulated study, DIR/study.toml."
	for _, example := range pipeline.Examples() {
		kinds = append(kinds, example.Kind)
		long += fmt.Sprintf("\n\n%s: %s", example.Kind, example.Description)
	}
	var kind string
	command := &cobra.Command{
		Use:   "demo DIR",
		Short: "Write a simulated study",
		Long:  long,
		Args:  arguments("DIR"),
		RunE: work(func(command *cobra.Command, args []string) error {
			if err := among("--kind", kind, kinds); err != nil {
				return err
			}
			example := pipeline.Examples()[slices.Index(kinds, kind)]
			progress := newTicker(command.ErrOrStderr())
			path, err := example.Write(command.Context(), args[0], progress.counting("Simulating"))
			progress.clear()
			if err == nil {
				command.PrintErrf("Wrote %s, a simulated study. Try:\n  braid-cli run %s \"%s\" --out results\n", path, example.Method, path)
			}
			return err
		}),
	}
	command.Flags().StringVar(&kind, "kind", "tasks", "which `KIND` of study: "+strings.Join(kinds, " or "))
	return command
}
