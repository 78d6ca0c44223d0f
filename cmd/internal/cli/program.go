// Package cli holds the logic of the commands: flags in, library calls, output out.
//
// A subcommand is one file with a function that returns a [cobra.Command], and one entry in
// [Jobshop]. The words of its Use say which arguments it takes. [Solve] and [Bench] take a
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

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// Exit statuses.
const (
	exitDone   = 0
	exitFailed = 1 // bad input or an infeasible schedule
	exitUsage  = 2
)

// Action makes a command's RunE from a function of the arguments that are not flags. Its context
// ends on Ctrl-C. An error made by [Usagef] gives exit status 2, and any other gives 1.
func Action(run func(ctx context.Context, env *Env, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error { return run(cmd.Context(), envOf(cmd), args) }
}

// Env is the streams of a running command.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	program string
}

func envOf(cmd *cobra.Command) *Env {
	return &Env{Stdin: cmd.InOrStdin(), Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr(), program: cmd.Root().Name()}
}

// Notef writes a line to standard error, after the program's name and without control codes.
func (e *Env) Notef(format string, args ...any) {
	// The name of the commonest sentinel tells a person nothing.
	text := strings.ReplaceAll(fmt.Sprintf(format, args...), jobshop.ErrInvalid.Error()+": ", "")
	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i, line := range lines {
		lines[i] = words.Printable(line)
	}
	fmt.Fprintf(e.Stderr, "%s: %s\n", e.program, strings.Join(lines, "\n"))
}

type usageError struct{ error }

// Usagef returns an error in the command line itself.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs a program on the process's arguments and exits. The first Ctrl-C, SIGTERM or SIGHUP ends
// the command's context. Another Ctrl-C or SIGTERM, from a second later, ends the process.
func Main(program *cobra.Command) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() {
		// The terminal, or the reader of a pipe, may be gone while the files are still to be written.
		signal.Ignore(syscall.SIGHUP, syscall.SIGPIPE)
		// Tools such as timeout(1) send one signal twice, to the process and to its group.
		time.AfterFunc(time.Second, stop)
	})
	os.Exit(Run(ctx, program, Env{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}, os.Args[1:]))
}

// Run runs a command line, without the program's name, and returns the exit status. A program runs once.
func Run(ctx context.Context, program *cobra.Command, env Env, args []string) int {
	prepare(program)
	if len(args) == 0 {
		fmt.Fprint(env.Stderr, program.UsageString())
		return exitUsage
	}
	program.SetIn(env.Stdin)
	program.SetOut(env.Stdout)
	program.SetErr(env.Stderr)
	program.SetArgs(args)
	cmd, err := findCommand(program, args)
	if err == nil {
		cmd, err = program.ExecuteContextC(ctx)
	}
	if err == nil {
		return exitDone
	}
	envOf(cmd).Notef("%v", err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintf(env.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitFailed
}
