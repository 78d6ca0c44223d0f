package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"
)

const (
	helpWidth = 100
	// sectionKey is the annotation that holds the heading above a flag.
	sectionKey = "section"
)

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
	writeFlags(w, flags)
}

// section returns a function that puts the flags defined since under a heading of their own.
func section(flags *pflag.FlagSet, title string) (end func()) {
	before := map[*pflag.Flag]bool{}
	flags.VisitAll(func(flag *pflag.Flag) { before[flag] = true })
	return func() {
		flags.VisitAll(func(flag *pflag.Flag) {
			if !before[flag] {
				flag.Annotations = map[string][]string{sectionKey: {title}}
			}
		})
	}
}

// writeFlags lists the flags by section.
func writeFlags(w io.Writer, flags *pflag.FlagSet) {
	var titles []string
	sections := map[string]*pflag.FlagSet{}
	flags.VisitAll(func(flag *pflag.Flag) {
		title := cmp.Or(strings.Join(flag.Annotations[sectionKey], ""), "Flags")
		if sections[title] == nil {
			titles, sections[title] = append(titles, title), &pflag.FlagSet{}
		}
		sections[title].AddFlag(flag)
	})
	for _, title := range titles {
		const clutter = "[=true|false]" // after every switch
		usages := strings.ReplaceAll(sections[title].FlagUsagesWrapped(helpWidth), clutter, strings.Repeat(" ", len(clutter)))
		fmt.Fprintf(w, "\n%s:\n%s", title, usages)
	}
}

func (p Program) writeExamples(w io.Writer, examples []string) {
	if len(examples) > 0 {
		fmt.Fprint(w, "\nExamples:\n")
	}
	for _, example := range examples {
		fmt.Fprintf(w, "  %s %s\n", p.Name, example)
	}
}
