// Package cli holds the logic of the commands: flags in, library calls, output out.
//
// A main package lists its commands in a [Program] and calls Main. [Solve] and [Bench] take a
// [Backend], so that another program can reuse their flags and output and search elsewhere.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// Exit statuses.
const (
	exitDone   = 0
	exitFailed = 1 // bad input or an infeasible schedule
	exitUsage  = 2
)

// Program is a set of commands. It adds the command help.
type Program struct {
	Name, Summary string
	// Examples are command lines without the program's name.
	Examples []string
	Commands []Command
}

// Command is one subcommand.
type Command struct {
	// Name, Args and Summary read like "check", "INSTANCE SCHEDULE" and "verify a schedule".
	Name, Args, Summary string
	// Details is optional text for the command's help, and Examples are command lines without the
	// program's name.
	Details  string
	Examples []string
	// Setup defines the flags, and returns what to run once they are parsed.
	Setup func(flags *pflag.FlagSet) Action
}

// Action runs a command on the arguments that are not flags. Its context ends on Ctrl-C. An error
// made by [Usagef] gives exit status 2, and any other gives 1.
type Action func(ctx context.Context, env *Env, args []string) error

// Env is the streams of a running command.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	program string
}

// Notef writes a line to standard error, after the program's name and without control codes.
func (e *Env) Notef(format string, args ...any) {
	// The name of the commonest sentinel tells a person nothing.
	text := strings.ReplaceAll(fmt.Sprintf(format, args...), jobshop.ErrInvalid.Error()+": ", "")
	fmt.Fprintf(e.Stderr, "%s: %s\n", e.program, printableLines(text))
}

type usageError struct{ error }

// Usagef returns an error in the command line itself.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs the program on the process's arguments and exits. The first Ctrl-C or SIGTERM ends the
// command's context, and another, from a second later, ends the process.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// Tools such as timeout(1) send one signal twice, to the process and to its group.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	os.Exit(p.Run(ctx, Env{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, os.Args[1:]))
}

// Run runs a command line, without the program's name, and returns the exit status.
func (p Program) Run(ctx context.Context, env Env, args []string) int {
	env.program = p.Name
	if len(args) == 0 {
		p.writeHelp(env.Stderr)
		return exitUsage
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "--help", "-help", "-h":
		if len(args) == 0 || args[0] == "help" || strings.HasPrefix(args[0], "-") {
			p.writeHelp(env.Stdout)
			return exitDone
		}
		name, args = args[0], []string{"--help"}
	case "--version", "-version":
		name = "version"
	}
	topic := p.Name
	command, err := p.find(name)
	if err == nil {
		topic += " " + name
		err = p.run(ctx, &env, command, args)
	}
	if err == nil {
		return exitDone
	}
	env.Notef("%v", err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintf(env.Stderr, "Run '%s --help' for usage.\n", topic)
		return exitUsage
	}
	return exitFailed
}

func (p Program) find(name string) (Command, error) {
	var names []string
	for _, command := range p.Commands {
		if command.Name == name {
			return command, nil
		}
		names = append(names, command.Name)
	}
	if info, err := os.Stat(name); err == nil && !info.IsDir() {
		return Command{}, Usagef("a command must come before the file: try '%s solve %s'", p.Name, name)
	}
	return Command{}, Usagef("there is no command %q: %s", name, suggest.Hint(name, names))
}

func (p Program) run(ctx context.Context, env *Env, command Command, args []string) error {
	flags := pflag.NewFlagSet(command.Name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	action := command.Setup(flags)
	help := flags.BoolP("help", "h", false, "print this help")
	if err := parseFlags(flags, args); err != nil {
		return err
	}
	if *help {
		p.writeCommandHelp(env.Stdout, command, flags)
		return nil
	}
	return action(ctx, env, flags.Args())
}

// parseFlags is flags.Parse, with errors that say what was probably meant.
func parseFlags(flags *pflag.FlagSet, args []string) error {
	// Left alone, "-out x" would be read as "-o ut" and a stray argument.
	for _, arg := range args {
		if arg == "--" {
			break
		}
		if name, _, _ := strings.Cut(arg, "="); strings.HasPrefix(name, "-") && flags.Lookup(name[1:]) != nil {
			return Usagef("%s needs two hyphens: -%[1]s", name)
		}
	}
	err := flags.Parse(args)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		name := unknown.GetSpecifiedName()
		firstWord, _, _ := strings.Cut(name, "-")
		for _, word := range []string{name, firstWord} {
			if closest := suggest.Closest(word, names); closest != "" {
				return Usagef("there is no flag --%s: did you mean --%s?", name, closest)
			}
		}
		return Usagef("there is no flag --%s", name)
	}
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return Usagef("--%s %q: %v", bad.GetFlag().Name, bad.GetValue(), bad.Unwrap())
	}
	if err != nil {
		return usageError{err}
	}
	return nil
}

// wantArgs checks that there is one argument for each name.
func wantArgs(args []string, names ...string) error {
	if len(args) < len(names) {
		return Usagef("missing %s", strings.Join(names[len(args):], " and "))
	}
	if len(args) > len(names) {
		return Usagef("unexpected argument %q", args[len(names)])
	}
	return nil
}
