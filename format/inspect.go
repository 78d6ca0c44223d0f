package format

import (
	"cmp"
	"io"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/option"
)

// Inspection is how a file was read, with totals that a planner can check against the source.
type Inspection struct {
	_ [0]func()

	// Tables is empty for JSON and the text layouts, unless [WithTable] adds to them.
	Tables []TableReading
	// Shop is nil if the file was refused. Its NumJobs and NumOperations are the orders and the steps.
	Shop *jobshop.Shop
	// Loads has an entry for each of the shop's machines.
	Loads []Load
}

// TableReading is what became of a sheet, or of a file of one table.
type TableReading struct {
	_ [0]func()

	File, Sheet string
	// Kind is "operations", "times", "routes", "plan" or a [Table]. It is empty for a sheet that was not read.
	Kind string
	// Line is that of the header, from 1, or 0 if there is none.
	Line    int
	Columns []ColumnReading
}

// ColumnReading is what became of a column.
type ColumnReading struct {
	_ [0]func()

	Header string
	// Field is as in [WithColumns]. It is empty for a label, which affects no plan.
	Field string
	// Unit is what the header says, such as "min" or "per h". Without one, a bare time is in the shop's unit.
	Unit string
}

// Load is the work that falls to a machine, a person or a tool. Its times are in the shop's ticks, without changeovers.
type Load struct {
	_ [0]func()

	// Sure is the least time that it spends on the SureSteps which nothing else can do, and
	// Possible the most on all the PossibleSteps which it can do.
	Sure, Possible           int64
	SureSteps, PossibleSteps int
}

// InspectFile is [ReadFile] that also tells how the file was read. With an error it returns as much
// as was found before it.
func InspectFile(path string, options ...Option) (Inspection, error) {
	return inspect(fromFile(path), options)
}

// Inspect is [InspectFile] for a stream.
func Inspect(r io.Reader, options ...Option) (Inspection, error) {
	return inspect(fromReader(r), options)
}

func inspect(open opener, options []Option) (found Inspection, err error) {
	record := func(reading option.Reading) {
		table := TableReading{File: reading.File, Sheet: reading.Sheet, Kind: reading.Kind, Line: reading.Line}
		for _, c := range reading.Columns {
			table.Columns = append(table.Columns, ColumnReading{Header: c.Header, Field: c.Field, Unit: c.Unit})
		}
		found.Tables = append(found.Tables, table)
	}
	found.Shop, err = read(open, append(slices.Clone(options), func(c *config) { c.Inspect = record }))
	if err == nil {
		found.Loads = Loads(found.Shop)
	}
	return found, public(err, options)
}

// Loads returns the work that falls to each of a shop's machines.
func Loads(shop *jobshop.Shop) []Load {
	loads := make([]Load, shop.NumMachines())
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		for _, op := range job.Operations {
			addLoads(loads, op.Modes, op.Route == "" && job.Penalty == nil)
		}
	}
	return loads
}

// addLoads adds one operation, given its modes and whether it is done in any case.
func addLoads(loads []Load, modes []jobshop.Mode, certain bool) {
	type use struct {
		least, most int64
		sureIn      int // modes
	}
	uses := map[int]use{}
	add := func(m int, time int64, sure bool) {
		u, seen := uses[m]
		if !seen {
			u.least = time
		}
		if sure {
			u.sureIn++
		}
		uses[m] = use{min(u.least, time), max(u.most, time), u.sureIn}
	}
	for _, mode := range modes {
		add(mode.Machine, mode.Duration, true)
		for _, need := range mode.Needs {
			for _, m := range need.Among {
				add(m, min(cmp.Or(need.For, mode.Duration), mode.Duration), len(need.Among) == 1)
			}
		}
	}
	for m, u := range uses {
		loads[m].Possible += u.most
		loads[m].PossibleSteps++
		if certain && u.sureIn >= len(modes) {
			loads[m].Sure += u.least
			loads[m].SureSteps++
		}
	}
}
