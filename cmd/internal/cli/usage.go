package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/internal/kit/suggest"
)

const helpWidth = 100

// prepare gives a program and its subcommands what they all share.
func prepare(program *cobra.Command) {
	program.SilenceErrors = true
	program.SilenceUsage = true
	program.Version = version()
	program.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	program.SetUsageTemplate(strings.ReplaceAll(program.UsageTemplate(), ".FlagUsages", fmt.Sprint(".FlagUsagesWrapped ", helpWidth)))
	program.SetFlagErrorFunc(explainFlagError)
	for _, cmd := range program.Commands() {
		cmd.Args = checkArguments
		cmd.Long = strings.TrimSpace(cmd.Short + ".\n\n" + cmd.Long)
		cmd.Flags().SortFlags = false
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if value, ok := flag.Value.(*parsed); ok && value.choices != nil {
				// It fails only for a flag that is missing or has its completions.
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(value.choices, cobra.ShellCompDirectiveNoFileComp))
			}
		})
	}
}

// Examples lays out command lines for a command's help.
func Examples(lines ...string) string { return "  " + strings.Join(lines, "\n  ") }

// checkArguments holds the arguments against the command's Use, as in "diff INSTANCE OLD NEW",
// "algorithms [NAME]" and "promise INSTANCE PLAN JOB...".
func checkArguments(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	var missing []string
	for _, name := range names[min(len(args), len(names)):] {
		if !strings.HasPrefix(name, "[") {
			missing = append(missing, strings.TrimSuffix(name, "..."))
		}
	}
	if missing != nil {
		return Usagef("missing %s", strings.Join(missing, " and "))
	}
	if len(args) > len(names) && !strings.Contains(cmd.Use, "...") {
		return Usagef("unexpected argument %q", args[len(names)])
	}
	return nil
}

// findCommand returns the command that a line is for, or the slip that keeps it from running.
func findCommand(program *cobra.Command, args []string) (*cobra.Command, error) {
	if args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd {
		return program, nil
	}
	program.InitDefaultHelpCmd()
	program.InitDefaultCompletionCmd()
	cmd, rest, err := program.Find(args)
	if err == nil && cmd.Name() == "help" {
		cmd, _, err = program.Find(rest)
	}
	if err != nil {
		if info, statErr := os.Stat(args[0]); statErr == nil && !info.IsDir() {
			return program, Usagef("a command must come before the file: try '%s solve %s'", program.Name(), args[0])
		}
		return program, usageError{err}
	}
	// Left alone, "-out=x.json" would write the file "ut=x.json".
	for _, arg := range rest {
		if arg == "--" {
			break
		}
		name, _, _ := strings.Cut(arg, "=")
		if strings.HasPrefix(name, "-") && cmd.Flags().Lookup(name[1:]) != nil {
			return cmd, Usagef("%s needs two hyphens: -%[1]s", name)
		}
	}
	return cmd, nil
}

// explainFlagError says what was probably meant, which cobra does for commands alone.
func explainFlagError(cmd *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return Usagef("--%s %q: %v", bad.GetFlag().Name, bad.GetValue(), bad.Unwrap())
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return usageError{err}
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	name := unknown.GetSpecifiedName()
	firstWord, _, _ := strings.Cut(name, "-")
	for _, word := range []string{name, firstWord} {
		if closest := suggest.Closest(word, names); closest != "" {
			return Usagef("there is no flag --%s: did you mean --%s?", name, closest)
		}
	}
	return Usagef("there is no flag --%s", name)
}
