// Package sheet is the grid of cells that CSV files and workbooks have in common.
package sheet

import (
	"io"
	"iter"
)

// MaxBytes is the most input that is read, after decompression.
const MaxBytes = 256 << 20

// Kind is what a workbook knows about a cell. Every cell of a CSV file is read as Text.
type Kind uint8

// The kinds of cell.
const (
	Text    Kind = iota
	Number       // written as in Go, whatever the locale
	Date         // written as 2027-03-01, 2027-03-01 08:00 or 2027-03-01 08:00:30
	Formula      // a formula that was saved without its value
)

// Cell is one value. The zero value is an empty cell.
type Cell struct {
	Text string
	Kind Kind
}

// Row is a line of cells. Whoever is given one must copy the cells to keep them.
type Row struct {
	Line  int // from 1
	Cells []Cell
}

// Sheet is a grid whose rows can be read more than once. When written, its first row is the header.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   iter.Seq[Row]
}

// Codec reads and writes workbooks.
type Codec interface {
	Read(data []byte) ([]Sheet, error)
	Write(w io.Writer, sheets []Sheet) error
}
