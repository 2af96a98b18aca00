package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/figures"
	"github.com/braid/braid/app/internal/export"
	"github.com/braid/braid/app/internal/report"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

type exportOptions struct {
	export.Options
	out   string
	names []string
}

func exportCommand() *cobra.Command {
	var o exportOptions
	command := &cobra.Command{
		Use:     "export RESULTS --out DIR",
		Short:   "Draw every figure of a run, as NAME.FORMAT",
		Long:    "Draw every figure of a run, as NAME.FORMAT, with the styles and compositions saved from the window.",
		Example: "  braid-cli export results/five --out figures --format tiff --preset plos --numbers xlsx --captions",
		Args:    arguments("RESULTS"),
		RunE:    work(o.run),
	}
	var presets []string
	for _, preset := range render.Presets() {
		presets = append(presets, preset.Name)
	}
	outFlag(command, &o.out, "the folder for the figures, `DIR`")
	flags := command.Flags()
	flags.StringVar(&o.Format, "format", "pdf", "the `FORMAT`: "+strings.Join(render.Formats(), ", "))
	flags.StringVar(&o.Preset, "preset", "nature", "lay figures out for a `JOURNAL`: "+strings.Join(presets, ", "))
	flags.Float64Var(&o.DPI, "dpi", 0, "`N` pixels an inch, in place of the preset's")
	flags.Float64Var(&o.WidthMM, "width", 0, "the width in `MM`, in place of the preset's")
	flags.Float64Var(&o.HeightMM, "height", 0, "the height in `MM`, in place of the figure's own")
	flags.StringArrayVar(&o.names, "figure", nil, "draw only the figure with this `NAME`; may be repeated")
	flags.StringVar(&o.Numbers, "numbers", "", "also write the numbers behind each figure as `tsv|xlsx`, and .node and .edge files for circuits")
	flags.BoolVar(&o.Caption, "captions", false, "also write each figure's caption")
	return command
}

func (o *exportOptions) run(command *cobra.Command, args []string) error {
	if err := o.Check(); err != nil {
		return wrongCall{err}
	}
	if command.Flags().Changed("dpi") && o.DPI == 0 {
		return wrongCall{fmt.Errorf("--dpi: expected a positive number, found %g", o.DPI)}
	}
	set, err := openRun(command, args[0])
	if err != nil {
		return err
	}
	chosen, err := choose(set, o.names)
	if err != nil {
		return wrongCall{err}
	}
	progress := newTicker(command.ErrOrStderr())
	written, err := export.All(command.Context(), set, chosen, o.out, o.Options, progress.counting("Drawing"))
	progress.clear()
	say(command.ErrOrStderr(), "warning", written.Warnings...)
	if len(written.Files) > 0 {
		command.PrintErrf("Files written to %s: %d.\n", o.out, len(written.Files))
	}
	return err
}

func choose(set *figures.Set, names []string) ([]figures.Figure, error) {
	if len(names) == 0 {
		return set.Figures(), nil
	}
	var chosen []figures.Figure
	for _, name := range names {
		figure, ok := set.Figure(name)
		if !ok {
			var known []string
			for _, f := range set.Figures() {
				known = append(known, f.Name)
			}
			return nil, fmt.Errorf("--figure: this run has no figure %q; did you mean %q? It has %s", name, setting.Nearest(name, known), strings.Join(known, ", "))
		}
		chosen = append(chosen, figure)
	}
	return chosen, nil
}

// openRun opens results, and warns if they are stale.
func openRun(command *cobra.Command, dir string) (*figures.Set, error) {
	set, err := figures.Open(dir)
	if err != nil {
		return nil, err
	}
	changed, err := set.Folder.ChangedInputs(command.Context())
	say(command.ErrOrStderr(), "warning", append(results.StaleWarning(changed), set.Warnings...)...)
	return set, err
}

func reportCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "report RESULTS --out FILE.html",
		Short: "Write a run as one self-contained HTML file",
		Long:  "Write a run as one self-contained HTML file: cohort, warnings, figures, tables and a Methods paragraph.",
		Args:  arguments("RESULTS"),
		RunE: work(func(command *cobra.Command, args []string) error {
			set, err := openRun(command, args[0])
			if err != nil {
				return err
			}
			progress := newTicker(command.ErrOrStderr())
			err = report.Write(command.Context(), set, out, progress.counting("Drawing"))
			progress.clear()
			if err == nil {
				command.PrintErrf("Wrote %s.\n", out)
			}
			return err
		}),
	}
	outFlag(command, &out, "the report, `FILE.html`")
	return command
}
