// Package option holds what a format.Option sets, so that package xlsx can make one.
package option

import (
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// The values of Set.Layout that the readers and writers tell apart.
const Standard, Flexible, Taillard, TSV, XLSX = "standard", "flexible", "taillard", "tsv", "xlsx"

// The layouts that are only read.
const Workers, Patterson = "workers", "patterson"

// The values of Set.Lists, and one of Set.Priority.
const Either, Both, Route, Name, SmallerFirst = "either", "both", "route", "name", "smaller-first"

// The values of Set.Rows and of Set.Repeats.
const Steps, Alternatives, Once, Each = "steps", "alternatives", "once", "each"

// Set is the sum of the options. Each field is described on the function that sets it.
type Set struct {
	FileName      string
	Instance      string
	Layout        string
	FirstMachine  *int
	Encoding      string
	Sheet         string
	Columns       map[string]string
	Unit          time.Duration
	Origin        time.Time
	Zone          *time.Location
	Priority      string
	Lists         string
	DecimalMark   rune
	DateOrder     string
	Tables        map[string]string
	Rows, Repeats string
	Pause         bool
	FlagNames     bool
	SkipSheets    []string
	Objective     *jobshop.Objective
	// Inspect is told of each table that was found, and of each sheet that holds none.
	Inspect   func(Reading)
	Note      func(string)
	Workbooks sheet.Codec
}

// Reading is the content of a format.TableReading.
type Reading struct {
	File, Sheet, Kind string
	Line              int
	Columns           []Column
}

// Column is the content of a format.ColumnReading.
type Column struct{ Header, Field, Unit string }
