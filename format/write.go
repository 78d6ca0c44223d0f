package format

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/jsonfile"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/format/internal/textfile"
)

// Layout is a way to lay out a shop or a schedule in a file.
type Layout string

// The layouts. Schedules are written as JSON, CSV, TSV or XLSX.
const (
	JSON     Layout = "json"     // holds everything
	Standard Layout = "standard" // a line a job, of machine and duration pairs
	Flexible Layout = "flexible" // a line a job, with a choice of machines for each operation
	Taillard Layout = "taillard" // a matrix of durations, then one of machines
	CSV      Layout = "csv"      // a row for each operation and machine
	TSV      Layout = "tsv"      // the same, with tabs
	XLSX     Layout = "xlsx"     // a workbook; it needs the option in package xlsx
)

// The layouts that are read, and not written. PSPLIB's is always known by its content.
const (
	Workers   Layout = "workers"   // Flexible, with a choice of people for each machine
	Patterson Layout = "patterson" // a project: capacities, then each activity's duration, demands and successors
)

var layouts = []Layout{JSON, Standard, Flexible, Taillard, CSV, TSV, XLSX, Workers, Patterson}

// LayoutOf returns the layout that a file name asks for: .json, .txt or .jsp (Standard), .fjs
// (Flexible), .csv, .tsv or .xlsx, perhaps followed by .gz. It is for writing, since readers go
// by the content. Compressing is left to the caller.
func LayoutOf(path string) (Layout, error) {
	switch ext := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")); ext {
	case ".json", ".csv", ".tsv", ".xlsx":
		return Layout(ext[1:]), nil
	case ".txt", ".jsp", ".jss":
		return Standard, nil
	case ".fjs":
		return Flexible, nil
	}
	return "", &Error{File: path, Err: report.Unsupportedf("the name must end in .json, .txt, .fjs, .csv, .tsv or .xlsx")}
}

// Write writes a shop so that [Read] gives it back. A layout that cannot hold one of the shop's
// features writes nothing, and fails with [jobshop.ErrUnsupported]. The text layouts hold no names
// or units: those are dropped with a note.
func Write(w io.Writer, instance jobshop.Instance, layout Layout, options ...Option) error {
	c, err := configure(options)
	if err != nil {
		return err
	}
	shop, err := jobshop.ShopOf(instance)
	if err != nil {
		return err
	}
	switch layout {
	case JSON:
		return jsonfile.Write(w, shop)
	case Standard, Flexible, Taillard:
		return textfile.Write(w, shop, string(layout), c)
	case Workers, Patterson:
		return report.Unsupportedf("the %s layout is only read: write .json", layout)
	case CSV, TSV, XLSX:
		return tabulate.WriteShop(w, shop, string(layout), c, func(back io.Reader) (*jobshop.Shop, error) {
			return read(fromReader(back), []Option{func(own *config) { own.Workbooks = c.Workbooks }})
		})
	}
	return report.Unsupportedf("the layout %q is not one of %s", layout, report.List(layouts))
}
