package xlsx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// page is a worksheet that is being read.
type page struct {
	name, part     string
	hidden, loaded bool

	rows   []sheet.Row // those with a value, each up to its last
	merged []region
	// doubtful holds the formulas whose saved value is missing or 0, in the order of their cells.
	doubtful []doubt
	// calculated is set if some formula has another value.
	calculated bool
	findings   [len(topics)]finding
}

// position is a cell's row and column, from 1.
type position struct{ line, column int }

func (p position) String() string {
	name, _ := excelize.CoordinatesToCellName(p.column, p.line)
	return name
}

type region struct{ from, to position }

// The kinds that a cell has only while its page is read. A number's is stored plus its look.
const (
	storedDoubt sheet.Kind = 128 + iota // a formula in page.doubtful
	storedBoolean
	storedError
	stored
)

// cell returns nil for one that the page does not hold.
func (p *page) cell(at position) *sheet.Cell {
	if i, ok := p.row(at.line); ok && at.column <= len(p.rows[i].Cells) {
		return &p.rows[i].Cells[at.column-1]
	}
	return nil
}

// row returns the index of the first row at or below a line, and whether it is that line.
func (p *page) row(line int) (int, bool) {
	if line <= len(p.rows) && p.rows[line-1].Line == line {
		return line - 1, true
	}
	return slices.BinarySearchFunc(p.rows, line, func(row sheet.Row, line int) int { return cmp.Compare(row.Line, line) })
}

// parsePosition reads a name like B7.
func parsePosition(name []byte) (p position, ok bool) {
	for _, c := range name {
		switch {
		case c >= '0' && c <= '9':
			p.line = p.line*10 + int(c-'0')
		case c|' ' >= 'a' && c|' ' <= 'z' && p.line == 0:
			p.column = p.column*26 + int(c|' '-'a') + 1
		case c != '$':
			return p, false
		}
		if p.line > excelize.TotalRows || p.column > excelize.MaxColumns {
			return p, false
		}
	}
	return p, p.line > 0 && p.column > 0
}

// topic is something about a page that its reader should be told.
type topic int

const (
	hiddenRows topic = iota
	workedOut
	emptyLookups
	unsureZeros
	zeroDates
	mergedAcross
)

var topics = [...]string{
	hiddenRows:   "hidden rows are read like any other; delete those that are not to be planned",
	workedOut:    "formulas that were saved without being calculated are worked out",
	emptyLookups: "a formula that shows 0 because it fetches an empty cell is read as empty",
	unsureZeros:  "a formula's saved 0 is read as 0, though it may stand for an empty cell or one never calculated",
	zeroDates:    "a date of 0 is read as empty",
	mergedAcross: "a cell that is merged across columns counts for each of them",
}

type finding struct {
	first position
	count int
}

func (p *page) find(t topic, at position) {
	if p.findings[t].count++; p.findings[t].count == 1 {
		p.findings[t].first = at
	}
}

func (p *page) remarks() (notes []string) {
	if p.hidden {
		notes = append(notes, "this sheet is hidden, and is read like any other")
	}
	for t, f := range p.findings {
		where := "cell " + f.first.String()
		if topic(t) == hiddenRows {
			where = fmt.Sprint("line ", f.first.line)
		}
		if f.count > 1 {
			where += fmt.Sprintf(" and %d more", f.count-1)
		}
		if f.count > 0 {
			notes = append(notes, where+": "+topics[t])
		}
	}
	return notes
}
