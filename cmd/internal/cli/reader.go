package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // not every computer knows the zones

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/format"
)

// stdin is the argument that stands for standard input, or for standard output.
const stdin = "-"

const instanceHelp = "INSTANCE is a file (text, JSON, CSV or xlsx), - for standard input, or a generated shop: ta01 to\n" +
	"ta80, random-JOBSxMACHINES-SEED, workshop-OPERATIONS-SEED, plant-OPERATIONS-SEED or\nfactory-OPERATIONS-SEED"

// readerFlags settle what a file leaves open.
type readerFlags struct {
	saved, given []setting // in settings files, and on the command line
	savedIn      []string
	// objective is what the shop is read for, or nil for the default. It counts unless forAnyObjective is set.
	objective       *jobshop.Objective
	forAnyObjective bool
}

func (f *readerFlags) define(flags *pflag.FlagSet) {
	for _, flag := range allReaderFlags() {
		flags.Var(&parsed{choices: flag.choices, set: func(text string) error {
			_, err := flag.parse(text)
			f.given = append(f.given, setting{flag, text})
			return err
		}}, flag.name, flag.usage)
	}
	flags.Lookup(pauseFlag).NoOptDefVal = "true"
	flags.Var(&parsed{set: func(path string) error {
		settings, err := readSettings(path)
		f.saved, f.savedIn = append(f.saved, settings...), append(f.savedIn, path)
		return err
	}}, "settings", "take these flags from `FILE`, as 'inspect --save' writes it")
}

// settings returns those that count, in the order in which they apply.
func (f *readerFlags) settings() []setting {
	kept := slices.DeleteFunc(slices.Clone(f.saved), func(saved setting) bool {
		return saved.name != columnsFlag && saved.name != "skip-sheet" && slices.ContainsFunc(f.given, func(s setting) bool { return s.name == saved.name })
	})
	return append(kept, f.given...)
}

// value returns the last text of a flag, or "".
func (f *readerFlags) value(name string) (text string) {
	for _, s := range f.settings() {
		if s.name == name {
			text = s.text
		}
	}
	return text
}

// tables returns the files of tables that the flags name.
func (f *readerFlags) tables() (paths []string) {
	for _, s := range f.settings() {
		if s.path {
			paths = append(paths, s.text)
		}
	}
	return paths
}

// files returns all inputs that the flags name.
func (f *readerFlags) files() []string { return append(f.tables(), f.savedIn...) }

// options returns those for a shop, or only those for a schedule. The flags are known to parse.
func (f *readerFlags) options(env *Env, ofShop bool) []format.Option {
	options, columns := fileOptions(env), map[string]string{}
	if origin, err := format.ParseDate(f.value("origin")); ofShop && err == nil && origin.Location() != time.UTC {
		options = append(options, format.WithZone(origin.Location())) // --zone may override its offset
	}
	for _, s := range f.settings() {
		if option, _ := s.parse(s.text); ofShop || s.ofAll {
			options = append(options, option)
		}
		if s.name == columnsFlag {
			more, _ := parseColumns(s.text)
			maps.Copy(columns, more)
		}
	}
	if !f.forAnyObjective {
		options = append(options, format.WithObjective(*cmp.Or(f.objective, &jobshop.Objective{Tardiness: 1, Makespan: 1})))
	}
	return append(options, format.WithColumns(columns))
}

// isFile reports whether an argument names a file, which comes before a generated shop of its name.
func isFile(name string) bool {
	_, err := os.Stat(name)
	return name == stdin || !errors.Is(err, fs.ErrNotExist)
}

// readShop reads the shop that an argument names.
func (f *readerFlags) readShop(ctx context.Context, env *Env, name string) (*jobshop.Shop, error) {
	return interruptible(ctx, func() (*jobshop.Shop, error) {
		switch {
		case !isFile(name):
			return f.generate(name)
		case name == stdin:
			return format.Read(env.Stdin, append(f.options(env, true), format.WithFileName("stdin"))...)
		}
		return format.ReadFile(name, f.options(env, true)...)
	})
}

// inspect is readShop that also tells how the shop was read.
func (f *readerFlags) inspect(ctx context.Context, env *Env, name string) (format.Inspection, error) {
	return interruptible(ctx, func() (found format.Inspection, err error) {
		switch {
		case !isFile(name):
			if found.Shop, err = f.generate(name); err == nil {
				found.Loads = format.Loads(found.Shop)
			}
			return found, err
		case name == stdin:
			return format.Inspect(env.Stdin, append(f.options(env, true), format.WithFileName("stdin"))...)
		}
		return format.InspectFile(name, f.options(env, true)...)
	})
}

func (f *readerFlags) generate(name string) (*jobshop.Shop, error) {
	shop, err := benchmark.Generate(name)
	switch {
	case errors.Is(err, benchmark.ErrUnknownName) && strings.ContainsAny(name, `./\`):
		return nil, fmt.Errorf("there is no file %s", name)
	case errors.Is(err, benchmark.ErrUnknownName):
		return nil, fmt.Errorf("there is no file or generated shop %s: generated names are like ta41, random-100x20-1 and workshop-2000-1", name)
	case err == nil && slices.ContainsFunc(f.settings(), func(s setting) bool { return !s.ofAll }):
		return nil, Usagef("%s is generated, so the flags for reading files do not apply to it", name)
	}
	return shop, err
}

// withSchedule opens a schedule, and hands it to read with the options to read it with.
func withSchedule[T any](ctx context.Context, env *Env, f *readerFlags, name string, read func(io.Reader, ...format.Option) (T, error)) (T, error) {
	return interruptible(ctx, func() (none T, _ error) {
		options := f.options(env, false)
		if name == stdin {
			return read(env.Stdin, append(options, format.WithFileName("stdin"))...)
		}
		file, err := os.Open(name)
		if err != nil {
			return none, fmt.Errorf("cannot read %s: %w", name, cause(err))
		}
		defer file.Close()
		return read(file, append(options, format.WithFileName(name))...)
	})
}

// interruptible lets Ctrl-C end a command that is reading, perhaps from a terminal. The reading
// itself cannot be cancelled, and ends with the process.
func interruptible[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, errors.New("interrupted while reading")
	}
}
