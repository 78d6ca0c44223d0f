package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"
)

const helpWidth = 100

func (p Program) writeHelp(w io.Writer) {
	fmt.Fprintf(w, "%s\n\nUsage:\n  %s COMMAND [ARGUMENTS] [FLAGS]\n\nCommands:\n", p.Summary, p.Name)
	for _, command := range p.Commands {
		fmt.Fprintf(w, "  %-12s%s\n", command.Name, command.Summary)
	}
	p.writeExamples(w, p.Examples)
	fmt.Fprintf(w, "\nRun '%s COMMAND --help' for a command's flags.\n", p.Name)
}

func (p Program) writeCommandHelp(w io.Writer, command Command, flags *pflag.FlagSet) {
	usage := strings.Fields(strings.Join([]string{p.Name, command.Name, command.Args, "[FLAGS]"}, " "))
	fmt.Fprintf(w, "%s: %s\n\nUsage:\n  %s\n", command.Name, command.Summary, strings.Join(usage, " "))
	if command.Details != "" {
		fmt.Fprintf(w, "\n%s\n", command.Details)
	}
	p.writeExamples(w, command.Examples)
	fmt.Fprintf(w, "\nFlags:\n%s", flags.FlagUsagesWrapped(helpWidth))
}

func (p Program) writeExamples(w io.Writer, examples []string) {
	if len(examples) > 0 {
		fmt.Fprint(w, "\nExamples:\n")
	}
	for _, example := range examples {
		fmt.Fprintf(w, "  %s %s\n", p.Name, example)
	}
}
