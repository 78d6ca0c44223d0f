package schedule

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/tabulate"
)

// needsQuotes reports whether a name would not come back from a cell: it is blank, holds what CSV
// or XML would change, or looks like such a name in its quotes.
func needsQuotes(name string) bool {
	if inner, err := strconv.Unquote(name); err == nil && name[0] == '"' {
		return needsQuotes(inner)
	}
	return name != "" && label.Tidy(name) == "" || strings.ContainsFunc(name, func(r rune) bool {
		return unicode.IsControl(r) && r != '\n' && r != '\t' || r >= utf8.RuneError && r <= 0xffff
	})
}

// nameCell writes a name as it is, or else as Go quotes it.
func nameCell(name string) sheet.Cell {
	if needsQuotes(name) {
		name = strconv.QuoteToASCII(name)
	}
	return tabulate.TextCell(name)
}

// written returns the name that nameCell wrote, untidied, since a shop may have two that differ only in case or spaces.
func written(row *cell.Row, column int) string {
	if column < 0 || column >= len(row.Cells) {
		return ""
	}
	text := row.Cells[column].Text
	if name, err := strconv.Unquote(text); err == nil && text[0] == '"' && needsQuotes(name) {
		return name
	}
	return text
}

// isNamed reports whether a cell holds one of the shop's names, which may look like anything: "n/a", or "#N/A".
func isNamed(row *cell.Row, column int, known *label.Roster) bool {
	_, ok := known.Exact[written(row, column)]
	return ok
}

// nameIn reads a cell that must hold a name.
func nameIn(row *cell.Row, column int, known *label.Roster) string {
	if !isNamed(row, column, known) && row.Text(column) == "" {
		row.FailAt(column, "the name is missing")
	}
	return written(row, column)
}
