package format

import (
	"path/filepath"
	"strings"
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

var layouts = []Layout{JSON, Standard, Flexible, Taillard, CSV, TSV, XLSX}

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
	return "", place{file: path}.wrap(unsupportedf("the name must end in .json, .txt, .fjs, .csv, .tsv or .xlsx"))
}

// stem returns a file's name without its folder and extensions.
func stem(path string) string {
	if path == "" {
		return ""
	}
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(base, filepath.Ext(base))
}
