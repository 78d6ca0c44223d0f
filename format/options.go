package format

import (
	"maps"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
)

type config = option.Set

// Option settles what a file leaves open. Errors and notes name the one that would help. The flag in
// brackets sets the same in the jobshop command.
type Option func(*config)

// WithFileName names a stream in errors and notes, and names the shop if the data does not.
func WithFileName(name string) Option { return func(c *config) { c.FileName = name } }

// WithNotes reports what is worth knowing but is no error, such as a column that was not used.
func WithNotes(note func(string)) Option { return func(c *config) { c.Note = note } }

// WithFlagNames makes errors and notes name the jobshop command's flags in place of these options.
func WithFlagNames() Option { return func(c *config) { c.FlagNames = true } }

// WithInstance (--instance) picks from a file that holds several shops, by name or by number from 1.
func WithInstance(name string) Option { return func(c *config) { c.Instance = name } }

// WithLayout (--layout) gives the layout of a file whose content fits two.
func WithLayout(layout Layout) Option { return func(c *config) { c.Layout = string(layout) } }

// WithFirstMachine (--first-machine) says whether a text file counts machines from 0 or from 1.
func WithFirstMachine(first int) Option { return func(c *config) { c.FirstMachine = &first } }

// WithEncoding (--encoding) names the code page of a file that is neither UTF-8 nor marked as UTF-16,
// by any of its IANA names, such as "windows-1252", "cp850" or "shift_jis".
func WithEncoding(name string) Option { return func(c *config) { c.Encoding = name } }

// WithSheet (--sheet) names the workbook's sheet that holds the operations.
func WithSheet(name string) Option { return func(c *config) { c.Sheet = name } }

// WithColumns (--columns) maps fields, such as "job" or "duration", to a table's headers.
// The header "-" leaves a field unused.
func WithColumns(headers map[string]string) Option {
	return func(c *config) { c.Columns = maps.Clone(headers) }
}

// WithUnit (--unit) gives the unit of the times whose file or header names none. See [ParseUnit].
func WithUnit(unit time.Duration) Option { return func(c *config) { c.Unit = unit } }

// WithOrigin (--origin) gives the moment of time 0, so that dates can be read and written. In a shop
// without a zone (see [WithZone]) dates are wall-clock times: the origin's location is dropped, and
// every day has 24 hours. See [ParseDate].
func WithOrigin(origin time.Time) Option { return func(c *config) { c.Origin = origin } }

// WithZone (--zone) gives the shop's time zone. Dates are then instants, and shifts follow the wall
// clock when it changes. An origin in [time.UTC] is taken as what the zone's clocks show. See [ParseZone].
func WithZone(zone *time.Location) Option {
	if zone == time.UTC {
		zone, _ = measure.ParseZone("UTC") // in Units, time.UTC itself means no zone
	}
	return func(c *config) { c.Zone = zone }
}

// WithDecimalMark (--decimal) says whether a table's decimal mark is '.' or ','.
func WithDecimalMark(mark rune) Option { return func(c *config) { c.DecimalMark = mark } }

// DateOrder tells how to read a date such as 03/04/2027.
type DateOrder string

// The orders of day, month and year. A date that begins with a four-digit year needs none.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// WithDateOrder (--date-order) says whether a table's dates begin with the day or the month.
func WithDateOrder(order DateOrder) Option { return func(c *config) { c.DateOrder = string(order) } }

// Priority tells how to read the numbers in a column of priorities.
type Priority string

// The directions of a priority. Words such as "high" need none.
const (
	LargerFirst  Priority = "larger-first"  // the number is the job's weight
	SmallerFirst Priority = "smaller-first" // the largest number has weight 1, and each before it 1 more
)

// WithPriority (--priority) says whether larger or smaller priorities matter more.
func WithPriority(priority Priority) Option { return func(c *config) { c.Priority = string(priority) } }

// Lists tells how to read a machine's cell such as "Lathe, Ines". Whatever it says, | sets
// alternatives apart, and a name that the table of machines lists stays whole.
type Lists string

// The meanings of such a cell.
const (
	ListsEither Lists = "either" // any one of the machines will do
	ListsBoth   Lists = "both"   // the first does the work, and needs the others as helpers
	ListsRoute  Lists = "route"  // the job visits them in turn
	ListsName   Lists = "name"   // it is one name
)

// WithLists (--lists) says what a cell means that may list machines, where the table leaves that open.
func WithLists(lists Lists) Option { return func(c *config) { c.Lists = string(lists) } }

// Rows tells how to read the rows of one job in a table that does not number its steps.
type Rows string

// The meanings of such rows.
const (
	RowsSteps        Rows = "steps"        // they are done in their order
	RowsAlternatives Rows = "alternatives" // any one of them will do
)

// WithRows (--rows) says what a job's rows are, where the table leaves that open.
func WithRows(rows Rows) Option { return func(c *config) { c.Rows = string(rows) } }

// Repeats tells how to read rows of one job that differ only in their labels, such as a component.
type Repeats string

// The meanings of such rows.
const (
	RepeatsOnce Repeats = "once" // they are the same work
	RepeatsEach Repeats = "each" // each is further work
)

// WithRepeats (--repeats) says what repeated rows are, where the table leaves that open.
func WithRepeats(repeats Repeats) Option { return func(c *config) { c.Repeats = string(repeats) } }

// WithPauses (--pause) lets the operations of tables pause between shifts, unless their row says no.
func WithPauses() Option { return func(c *config) { c.Pause = true } }

// WithoutSheet (--skip-sheet) leaves out a sheet that holds something else than its name says. It may be repeated.
func WithoutSheet(name string) Option {
	return func(c *config) { c.SkipSheets = append(c.SkipSheets, name) }
}

// WithObjective says what the shop is read for. Priorities that cannot change that cost need no [WithPriority].
func WithObjective(objective jobshop.Objective) Option {
	return func(c *config) { c.Objective = &objective }
}

// Table is a kind of table that adds to a table of operations.
type Table string

// The tables that can stand beside the operations, as sheets of a workbook or as files.
const (
	Jobs     Table = "jobs"
	Machines Table = "machines"
	Setups   Table = "setups"
	Downtime Table = "downtime"
	Shifts   Table = "shifts"
	Stock    Table = "stock"
	BOM      Table = "bom" // a bill of materials
	Travel   Table = "travel"
	Holidays Table = "holidays" // read like Downtime, and added to it
)

// WithTable (--jobs, --machines, --setups, --downtime, --shifts, --holidays, --stock, --bom, --travel)
// reads a table from a file of its own. It takes the place of a sheet of that kind.
func WithTable(table Table, path string) Option {
	return func(c *config) {
		if c.Tables == nil {
			c.Tables = map[string]string{}
		}
		c.Tables[string(table)] = path
	}
}

func configure(options []Option) (*config, error) {
	c := apply(options)
	if note := c.Note; note == nil {
		c.Note = func(string) {}
	} else if !c.FlagNames {
		c.Note = func(text string) { note(report.NamingOptions(text)) }
	}
	return c, public(check(c), options)
}

func apply(options []Option) *config {
	c := &config{}
	for _, set := range options {
		if set != nil {
			set(c)
		}
	}
	return c
}

func check(c *config) error {
	switch {
	case c.Layout != "" && !slices.Contains(layouts, Layout(c.Layout)):
		return report.Invalidf("--layout %q is not one of %s", c.Layout, report.List(layouts))
	case c.FirstMachine != nil && *c.FirstMachine != 0 && *c.FirstMachine != 1:
		return report.Invalidf("--first-machine must be 0 or 1")
	case c.DecimalMark != 0 && c.DecimalMark != '.' && c.DecimalMark != ',':
		return report.Invalidf("--decimal must be a point or a comma")
	case c.DateOrder != "" && c.DateOrder != string(DayFirst) && c.DateOrder != string(MonthFirst):
		return report.Invalidf("--date-order must be dmy or mdy")
	case !slices.Contains([]Priority{"", LargerFirst, SmallerFirst}, Priority(c.Priority)):
		return report.Invalidf("--priority must be larger-first or smaller-first")
	case !slices.Contains([]Lists{"", ListsEither, ListsBoth, ListsRoute, ListsName}, Lists(c.Lists)):
		return report.Invalidf("--lists must be either, both, route or name")
	case !slices.Contains([]Rows{"", RowsSteps, RowsAlternatives}, Rows(c.Rows)):
		return report.Invalidf("--rows must be steps or alternatives")
	case !slices.Contains([]Repeats{"", RepeatsOnce, RepeatsEach}, Repeats(c.Repeats)):
		return report.Invalidf("--repeats must be once or each")
	case c.Unit < 0:
		return report.Invalidf("--unit is negative")
	}
	for table := range c.Tables {
		if !slices.Contains(field.SideTables, field.Table(table)) && Table(table) != Holidays {
			return report.Invalidf("the table %q is not one of %s", table, report.List(field.SideTables))
		}
	}
	return field.CheckColumns(c.Columns)
}
