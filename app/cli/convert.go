package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/app/study"
	"github.com/braid/braid/io/npy"
)

type convertOptions struct {
	as        string
	overrides []string
}

func convertCommand() *cobra.Command {
	var o convertOptions
	command := &cobra.Command{
		Use:   "convert FILE OUT --as fc|sc|timeseries|array",
		Short: "Write a file's numbers as Braid reads them",
		Long: `Write a file's numbers as Braid reads them, to OUT.npy, OUT.tsv, or - for standard output.
FILE#NAME picks a variable, and FILE#NAME[3] the third matrix of a stack.

  fc, sc      a symmetric matrix with zero diagonal: r, and counts
  timeseries  time x regions
  array       as stored`,
		Example: "  braid-cli convert 'resultsROI_Condition001.mat#Z[3]' third.tsv --as fc",
		Args:    arguments("FILE", "OUT"),
		RunE:    work(o.run),
	}
	command.Flags().StringVar(&o.as, "as", "", "what the file holds, a `KIND` listed above (required)")
	command.Flags().StringArrayVar(&o.overrides, "set", nil, "give a setting of [data] as `KEY=VALUE`")
	return command
}

func (o *convertOptions) run(command *cobra.Command, args []string) error {
	from, to := args[0], args[1]
	if err := among("--as", o.as, []string{"fc", "sc", "timeseries", "array"}); err != nil {
		return err
	}
	extension := strings.ToLower(filepath.Ext(to))
	if to != "-" && extension != ".npy" && extension != ".tsv" {
		return wrongCall{fmt.Errorf("expected OUT to end in .npy or .tsv, or to be -; found %q", to)}
	}
	if sameFile(from, to) {
		return wrongCall{fmt.Errorf("%s is the input, which Braid never changes; give OUT another name", to)}
	}
	blank := study.New(nil)
	if err := override(blank, study.Settings.Name, o.overrides); err != nil {
		return err
	}
	shape, values, notes, err := study.Convert(command.Context(), from, o.as, blank.Section(study.Settings.Name))
	_ = sayProblems(command.ErrOrStderr(), notes) // errors come as err
	switch {
	case err != nil:
		return err
	case to == "-":
		return writeRows(command.OutOrStdout(), shape, values)
	case extension == ".npy":
		return atomicfile.Write(to, func(w io.Writer) error { return npy.Write(w, shape, values) })
	default:
		return atomicfile.Write(to, func(w io.Writer) error { return writeRows(w, shape, values) })
	}
}

func sameFile(reference, path string) bool {
	out, err := os.Stat(path)
	if err != nil {
		return false
	}
	file, _, _ := strings.Cut(reference, "#")
	for _, name := range []string{reference, file} {
		if in, err := os.Stat(name); err == nil && os.SameFile(in, out) {
			return true
		}
	}
	return false
}

// writeRows writes a line for each run of the last axis, and a blank line
// between the matrices of a stack.
func writeRows(w io.Writer, shape []int, values []float64) error {
	width, matrix := 1, len(values)
	if axes := len(shape); axes > 1 {
		width, matrix = shape[axes-1], shape[axes-2]*shape[axes-1]
	}
	lines := bufio.NewWriter(w)
	for i, v := range values {
		end := "\t"
		if next := i + 1; next%matrix == 0 && next < len(values) {
			end = "\n\n"
		} else if next%width == 0 {
			end = "\n"
		}
		if _, err := lines.WriteString(results.Number(v) + end); err != nil {
			return err
		}
	}
	return lines.Flush()
}
