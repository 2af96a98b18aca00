package cli

import (
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/braid/braid/app/internal/library"
	"github.com/braid/braid/app/pipeline"
	"github.com/braid/braid/app/study"
)

type libraryOptions struct {
	accept      bool
	from, study string
}

func libraryCommand() *cobra.Command {
	var options libraryOptions
	command := &cobra.Command{
		Use:   "library [NAME]",
		Short: "List or fetch public atlases, templates and data",
		Long: "List the atlas library or, given a name, show that entry's licence and credit. With --accept, fetch it.\n" +
			"No other command uses the network.",
		Example: "  braid-cli library glasser --accept --study study.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: work(func(command *cobra.Command, args []string) error {
			shelf, err := library.Default()
			switch {
			case err != nil:
				return err
			case len(args) == 1:
				return options.get(command, shelf, args[0])
			case options != libraryOptions{}:
				return wrongCall{errors.New("expected the NAME of an entry")}
			}
			list := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, e := range library.Entries() {
				fmt.Fprintf(list, "%s\t%s\t%s\n", e.Name, e.Title, map[bool]string{true: "on this computer"}[shelf.Has(e)])
			}
			return list.Flush()
		}),
	}
	command.Flags().BoolVar(&options.accept, "accept", false, "accept the licence, and download the files")
	command.Flags().StringVar(&options.from, "from", "", "take the files from a local copy under `DIR`, not from the network")
	command.Flags().StringVar(&options.study, "study", "", "make the study `FILE` use the entry")
	return command
}

func (o libraryOptions) get(command *cobra.Command, shelf library.Library, name string) error {
	entry, ok := library.Find(name)
	if !ok {
		var names []string
		for _, e := range library.Entries() {
			names = append(names, e.Name)
		}
		return among("NAME", name, names)
	}
	if entry.Kind == library.Cohort && o.study != "" {
		return wrongCall{fmt.Errorf("%s is a cohort, so --study does not apply; import its folder instead", name)}
	}
	command.PrintErrf("%s. %s\nLicence: %s\nCredit: %s\n", entry.Title, entry.Description, entry.Licence, entry.Credit)
	progress := newTicker(command.ErrOrStderr())
	var err error
	switch {
	case o.from != "":
		err = shelf.Copy(command.Context(), entry, o.from, progress.counting("Copying"))
	case o.accept:
		err = shelf.Fetch(command.Context(), entry, progress.counting("Downloading"))
	case shelf.Has(entry):
	case o.study != "":
		err = fmt.Errorf("%s is not on this computer; add --accept to download it, or --from DIR", name)
	default:
		command.PrintErrln("Nothing was fetched. Add --accept to download it under these terms, or --from DIR to use a local copy.")
		return nil
	}
	progress.clear()
	if errors.Is(err, library.ErrUnreachable) {
		return fmt.Errorf("%w, with --from DIR", err)
	}
	if err != nil {
		return err
	}
	fmt.Fprintln(command.OutOrStdout(), shelf.Folder(entry))
	return o.use(command, shelf.Settings(entry))
}

// use puts an entry's settings into the study, or else shows them.
func (o libraryOptions) use(command *cobra.Command, settings []library.Assignment) error {
	if o.study == "" {
		var lines []string
		for _, s := range settings {
			if s.Value != "" {
				lines = append(lines, fmt.Sprintf("  %s = %q", s.Key, s.Value))
			}
		}
		if lines != nil {
			command.PrintErrf("Add --study FILE, or write under [%s]:\n%s\n", settings[0].Section, strings.Join(lines, "\n"))
		}
		return nil
	}
	opened, err := study.Open(o.study, pipeline.Sections())
	if err != nil {
		return err
	}
	for _, s := range settings {
		if err := opened.Section(s.Section).Set(s.Key, s.Value); err != nil {
			return err
		}
	}
	if err := opened.Save(); err != nil {
		return err
	}
	command.PrintErrf("%s now uses it. Run check to see how its regions were matched.\n", o.study)
	return nil
}
