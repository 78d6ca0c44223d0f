// Package option holds what a format.Option sets, so that package xlsx can make one.
package option

import (
	"time"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// The values of Set.Layout that the readers and writers tell apart.
const Standard, Flexible, Taillard, TSV, XLSX = "standard", "flexible", "taillard", "tsv", "xlsx"

// The values of Set.Lists, and one of Set.Priority.
const Either, Both, Route, Name, SmallerFirst = "either", "both", "route", "name", "smaller-first"

// Set is the sum of the options. Each field is described on the function that sets it.
type Set struct {
	FileName     string
	Instance     string
	Layout       string
	FirstMachine *int
	Encoding     string
	Sheet        string
	Columns      map[string]string
	Unit         time.Duration
	Origin       time.Time
	Zone         *time.Location
	Priority     string
	Lists        string
	DecimalMark  rune
	DateOrder    string
	Tables       map[string]string
	Note         func(string)
	Workbooks    sheet.Codec
}
