package cli

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop/format"
)

// readerFlag is a flag that settles what a file leaves open. It is also a line of a settings file.
type readerFlag struct {
	name, usage string
	parse       func(string) (format.Option, error)
	ofAll       bool // it holds for schedules too
	path        bool // it names a file
	choices     []string
}

// choiceFlag is a flag that takes one of some words.
func choiceFlag[T ~string](name, usage string, option func(T) format.Option, choices ...T) readerFlag {
	f := readerFlag{name: name, usage: usage}
	for _, choice := range choices {
		f.choices = append(f.choices, string(choice))
	}
	f.parse = func(text string) (format.Option, error) { return option(T(text)), oneOf(text, f.choices...) }
	return f
}

// parsedFlag is a flag whose text a function reads.
func parsedFlag[T any](name, usage string, option func(T) format.Option, parse func(string) (T, error)) readerFlag {
	return readerFlag{name: name, usage: usage, parse: func(text string) (format.Option, error) {
		value, err := parse(text)
		return option(value), err
	}}
}

func textFlag(name, usage string, option func(string) format.Option) readerFlag {
	return parsedFlag(name, usage, option, func(text string) (string, error) { return text, nil })
}

func forAll(f readerFlag) readerFlag {
	f.ofAll = true
	return f
}

const (
	columnsFlag = "columns"
	pauseFlag   = "pause"
)

func allReaderFlags() []readerFlag {
	all := []readerFlag{
		textFlag("instance", "pick a shop by `NAME` or number from a file that holds several", format.WithInstance),
		choiceFlag("layout", "read a file that fits two layouts as `NAME`: "+strings.Join(readLayouts, ", "),
			func(name string) format.Option { return format.WithLayout(format.Layout(name)) }, readLayouts...),
		choiceFlag("first-machine", "a text file counts machines from `N`, 0 or 1",
			func(n string) format.Option { return format.WithFirstMachine(slices.Index([]string{"0", "1"}, n)) }, "0", "1"),
		forAll(parsedFlag(columnsFlag, "map fields to a table's headers, a `LIST` such as job=Order,duration=Hours", format.WithColumns, parseColumns)),
		textFlag("sheet", "the `NAME` of the workbook's sheet that holds the operations", format.WithSheet),
		textFlag("skip-sheet", "leave out the sheet of this `NAME`; may be repeated", format.WithoutSheet),
		parsedFlag("unit", "the `UNIT` of times whose header names none: s, min, h, d, wk or a length such as 15m", format.WithUnit, format.ParseUnit),
		parsedFlag("origin", "the `DATE` of time 0, such as \"2027-03-01 08:00\"; dates are then read and written", format.WithOrigin, format.ParseDate),
		parsedFlag("zone", "the shop's time zone, by a `NAME` such as Europe/Berlin, so that dates and shifts follow its clock changes", format.WithZone, format.ParseZone),
		forAll(choiceFlag("date-order", "the `ORDER` of a date such as 03/04/2027: dmy or mdy", format.WithDateOrder, format.DayFirst, format.MonthFirst)),
		choiceFlag("priority", "the `ORDER` of the numbers in a column of priorities: larger-first or smaller-first", format.WithPriority, format.LargerFirst, format.SmallerFirst),
		choiceFlag("lists", "the `MEANING` of a cell such as \"Lathe, Ines\": either, both, route or name", format.WithLists, format.ListsEither, format.ListsBoth, format.ListsRoute, format.ListsName),
		choiceFlag("rows", "the `MEANING` of a job's rows where no column numbers them: steps or alternatives", format.WithRows, format.RowsSteps, format.RowsAlternatives),
		choiceFlag("repeats", "how `OFTEN` rows count that differ only in labels: once or each", format.WithRepeats, format.RepeatsOnce, format.RepeatsEach),
		parsedFlag(pauseFlag, "let a table's work pause between shifts, unless its row says no", pauses, strconv.ParseBool),
		forAll(parsedFlag("decimal", "a table's decimal `MARK`: point or comma", format.WithDecimalMark, parseMark)),
		forAll(textFlag("encoding", "the code page, by `NAME`, of a file that is not Unicode, such as windows-1252", format.WithEncoding)),
	}
	for _, table := range []format.Table{format.Jobs, format.Machines, format.Setups, format.Downtime, format.Shifts, format.Holidays, format.Stock, format.BOM, format.Travel} {
		f := textFlag(string(table), fmt.Sprintf("add the table of %s in `FILE` to a table of operations", table),
			func(path string) format.Option { return format.WithTable(table, path) })
		f.path = true
		all = append(all, f)
	}
	return all
}

func pauses(allowed bool) format.Option {
	if allowed {
		return format.WithPauses()
	}
	return nil
}

func parseMark(text string) (rune, error) {
	if mark, ok := map[string]rune{".": '.', "point": '.', ",": ',', "comma": ','}[text]; ok {
		return mark, nil
	}
	return 0, oneOf(text, "point", "comma")
}

// parseColumns reads FIELD=HEADER pairs. A pair whose header holds a comma is quoted, as in CSV.
func parseColumns(text string) (map[string]string, error) {
	pairs, err := csv.NewReader(strings.NewReader(text)).Read()
	if err != nil {
		return nil, errors.New(`must be FIELD=HEADER pairs; put a pair with a comma in "quotes"`)
	}
	columns := map[string]string{}
	for _, pair := range pairs {
		field, header, ok := strings.Cut(pair, "=")
		field = strings.TrimSpace(field)
		if !ok {
			return nil, fmt.Errorf("%q is not of the form FIELD=HEADER", pair)
		}
		if _, twice := columns[field]; twice {
			return nil, fmt.Errorf("the field %q is given twice", field)
		}
		columns[field] = strings.TrimSpace(header)
	}
	return columns, nil
}
