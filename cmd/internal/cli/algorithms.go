package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/internal/catalog"
)

// Algorithms returns the command that lists the algorithms and their parameters.
func Algorithms() *cobra.Command {
	return &cobra.Command{
		Use:       "algorithms [NAME]",
		Short:     "List the algorithms, or the parameters of one",
		Example:   Examples("jobshop algorithms ga"),
		ValidArgs: catalog.Names(),
		RunE:      Action(listAlgorithms),
	}
}

func listAlgorithms(_ context.Context, env *Env, args []string) error {
	if len(args) == 0 {
		return buffered(env.Stdout, func(w io.Writer) error {
			t := table{align: "ll"}
			for _, entry := range catalog.Entries() {
				t.add(entry.Name, entry.Summary)
			}
			t.write(w)
			fmt.Fprintf(w, "\nRun '%s algorithms NAME' for an algorithm's parameters.\n", env.program)
			return nil
		})
	}
	entry, err := catalog.Lookup(args[0])
	if err != nil {
		return usageError{err}
	}
	return buffered(env.Stdout, func(w io.Writer) error {
		writeParameters(w, entry)
		return nil
	})
}

func writeParameters(w io.Writer, entry catalog.Entry) {
	fmt.Fprintf(w, "%s: %s\n\n", entry.Name, entry.Summary)
	parameters := entry.Parameters()
	if len(parameters) == 0 {
		fmt.Fprintln(w, "It has no parameters.")
		return
	}
	fmt.Fprintln(w, "Parameters, for --param KEY=VALUE. A number that is 0 selects its default.")
	for _, p := range parameters {
		fmt.Fprintf(w, "\n  %s (%s)\n", p.Key, p.Accepts)
		for line := range strings.Lines(p.Doc) {
			fmt.Fprintf(w, "      %s", line)
		}
	}
	if entry.TakesLocalSearch() {
		fmt.Fprintln(w, "\n--hybrid is short for --param local-search=tabu.")
	}
}
