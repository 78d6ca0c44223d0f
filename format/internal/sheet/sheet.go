// Package sheet is the grid of cells that CSV files and workbooks have in common.
package sheet

import (
	"io"
	"iter"
	"regexp"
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
	// Hours is a time like 3:00:00 in a column where no time has seconds. A spreadsheet makes that
	// of 3:00, even when minutes and seconds are meant.
	Hours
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
	// Notes is what a user should be told if the sheet is used.
	Notes []string

	// Headers is every column that a written sheet can have, with those that are left out as empty.
	Headers []string
	// Paged asks for a new printed page wherever the first column changes.
	Paged bool
	// Hints explains each column to whoever selects one of its cells.
	Hints []string
}

// Codec reads and writes workbooks.
type Codec interface {
	Read(data []byte) ([]Sheet, error)
	// Only returns a codec that reads just the sheet of this name, from a workbook that has one.
	Only(name string) Codec
	Write(w io.Writer, sheets []Sheet) error
}

var errorText = regexp.MustCompile(`^(?:#[¡¿]?\p{Lu}[\p{Lu}_ /.]+0?[!?]|#(?:N/A|N/D|N/B|NV|Н/Д|GETTING_DATA)|###+|Err:5\d\d)$`)

// IsError reports whether text is what a spreadsheet shows in place of a value, in any language:
// #N/A, #SPILL!, #WERT!, ##### or Err:502.
func IsError(text string) bool {
	return len(text) > 2 && (text[0] == '#' || text[:3] == "Err") && errorText.MatchString(text)
}
