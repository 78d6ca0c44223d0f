package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
	"ta80, random-JOBSxMACHINES-SEED, workshop-OPERATIONS-SEED, plant-OPERATIONS-SEED or factory-OPERATIONS-SEED"

// readerFlags settle what a file leaves open.
type readerFlags struct {
	instance string
	origin   time.Time
	tables   []string
	// ofShop holds for the instance alone, and ofAll for schedules too.
	ofShop, ofAll []format.Option
	columns       map[string]string
}

func (f *readerFlags) define(flags *pflag.FlagSet) {
	add := func(to *[]format.Option, name, usage string, parse func(string) (format.Option, error)) {
		flags.Var(&parsed{set: func(text string) error {
			option, err := parse(text)
			*to = append(*to, option)
			return err
		}}, name, usage)
	}
	add(&f.ofShop, "instance", "pick a shop by `NAME` or number from a file that holds several", func(text string) (format.Option, error) {
		f.instance = text
		return format.WithInstance(text), nil
	})
	add(&f.ofShop, "layout", "read a file that fits two layouts as `NAME`: "+strings.Join(layouts, ", "), func(text string) (format.Option, error) {
		return format.WithLayout(format.Layout(text)), oneOf(text, layouts...)
	})
	add(&f.ofShop, "first-machine", "a text file counts machines from `N`, 0 or 1", func(text string) (format.Option, error) {
		return format.WithFirstMachine(slices.Index([]string{"0", "1"}, text)), oneOf(text, "0", "1")
	})
	add(&f.ofAll, "columns", "map fields to a table's headers, a `LIST` such as job=Order,duration=Hours", f.parseColumns)
	add(&f.ofShop, "sheet", "the `NAME` of the workbook's sheet that holds the operations", func(text string) (format.Option, error) {
		return format.WithSheet(text), nil
	})
	add(&f.ofShop, "unit", "the `UNIT` of times whose header names none: s, min, h, d, wk or a length such as 15m", func(text string) (format.Option, error) {
		unit, err := format.ParseUnit(text)
		return format.WithUnit(unit), err
	})
	add(&f.ofShop, "origin", `the `+"`DATE`"+` of time 0, such as "2027-03-01 08:00"; dates are then read and written`, func(text string) (format.Option, error) {
		origin, err := format.ParseDate(text)
		f.origin = origin
		return format.WithOrigin(origin), err
	})
	add(&f.ofShop, "zone", "the shop's time zone, by a `NAME` such as Europe/Berlin, so that dates and shifts follow its clock changes", func(text string) (format.Option, error) {
		zone, err := format.ParseZone(text)
		return format.WithZone(zone), err
	})
	add(&f.ofAll, "date-order", "the `ORDER` of a date such as 03/04/2027: dmy or mdy", func(text string) (format.Option, error) {
		return format.WithDateOrder(format.DateOrder(text)), oneOf(text, string(format.DayFirst), string(format.MonthFirst))
	})
	add(&f.ofShop, "priority", "the `ORDER` of the numbers in a column of priorities: larger-first (default) or smaller-first", func(text string) (format.Option, error) {
		return format.WithPriority(format.Priority(text)), oneOf(text, string(format.LargerFirst), string(format.SmallerFirst))
	})
	add(&f.ofShop, "lists", `the `+"`MEANING`"+` of a machine such as "Lathe, Ines": either, both, route or name`, func(text string) (format.Option, error) {
		return format.WithLists(format.Lists(text)), oneOf(text, string(format.ListsEither), string(format.ListsBoth), string(format.ListsRoute), string(format.ListsName))
	})
	add(&f.ofAll, "decimal", "a table's decimal `MARK`: point or comma", func(text string) (format.Option, error) {
		if mark, ok := map[string]rune{".": '.', "point": '.', ",": ',', "comma": ','}[text]; ok {
			return format.WithDecimalMark(mark), nil
		}
		return nil, oneOf(text, "point", "comma")
	})
	add(&f.ofAll, "encoding", "the code page, by `NAME`, of a file that is not Unicode, such as windows-1252", func(text string) (format.Option, error) {
		return format.WithEncoding(text), nil
	})
	for _, table := range []format.Table{format.Jobs, format.Machines, format.Setups, format.Downtime, format.Shifts, format.Holidays} {
		add(&f.ofShop, string(table), fmt.Sprintf("add the table of %s in `FILE` to a table of operations", table), func(path string) (format.Option, error) {
			f.tables = append(f.tables, path)
			return format.WithTable(table, path), nil
		})
	}
}

// parseColumns adds FIELD=HEADER pairs. A pair whose header holds a comma is quoted, as in CSV.
func (f *readerFlags) parseColumns(text string) (format.Option, error) {
	pairs, err := csv.NewReader(strings.NewReader(text)).Read()
	if err != nil {
		return nil, errors.New(`must be FIELD=HEADER pairs; put a pair with a comma in "quotes"`)
	}
	if f.columns == nil {
		f.columns = map[string]string{}
	}
	for _, pair := range pairs {
		field, header, ok := strings.Cut(pair, "=")
		if field = strings.TrimSpace(field); !ok {
			return nil, fmt.Errorf("%q is not of the form FIELD=HEADER", pair)
		}
		if _, twice := f.columns[field]; twice {
			return nil, fmt.Errorf("the field %q is given twice", field)
		}
		f.columns[field] = strings.TrimSpace(header)
	}
	return format.WithColumns(f.columns), nil
}

// files returns the inputs that the flags name.
func (f *readerFlags) files() []string { return slices.Clone(f.tables) }

// readShop reads the shop that an argument names. A file comes before a generated shop of its name.
func (f *readerFlags) readShop(ctx context.Context, env *Env, name string) (*jobshop.Shop, error) {
	return interruptible(ctx, func() (*jobshop.Shop, error) {
		if _, err := os.Stat(name); name != stdin && errors.Is(err, fs.ErrNotExist) {
			return f.generate(name)
		}
		options := fileOptions(env)
		if zone := f.origin.Location(); zone != time.UTC { // the origin has an offset, which --zone may override
			options = append(options, format.WithZone(zone))
		}
		options = slices.Concat(options, f.ofAll, f.ofShop)
		if name == stdin {
			return format.Read(env.Stdin, append(options, format.WithFileName("stdin"))...)
		}
		return format.ReadFile(name, options...)
	})
}

func (f *readerFlags) generate(name string) (*jobshop.Shop, error) {
	shop, err := benchmark.Generate(name)
	switch {
	case errors.Is(err, benchmark.ErrUnknownName) && strings.ContainsAny(name, `./\`):
		return nil, fmt.Errorf("there is no file %s", name)
	case errors.Is(err, benchmark.ErrUnknownName):
		return nil, fmt.Errorf("there is no file or generated shop %s: generated names are like ta41, random-100x20-1 and workshop-2000-1", name)
	case err == nil && len(f.ofShop) > 0:
		return nil, Usagef("%s is generated, so the flags for reading files do not apply to it", name)
	}
	return shop, err
}

// withSchedule opens a schedule, and hands it to read with the options to read it with.
func withSchedule[T any](ctx context.Context, env *Env, f *readerFlags, name string, read func(io.Reader, ...format.Option) (T, error)) (T, error) {
	return interruptible(ctx, func() (none T, _ error) {
		options := slices.Concat(fileOptions(env), f.ofAll)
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
