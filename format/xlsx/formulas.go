package xlsx

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop/format/internal/formula"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// doubt is a formula whose saved value cannot be taken as it is. A program that writes a workbook
// without calculating it saves no value, or 0. A spreadsheet saves 0 for a lookup of an empty cell.
type doubt struct {
	text     string // empty if it cannot be worked out
	home, at position
	look     look
	missing  bool // it has no saved value

	begun bool
	value formula.Value // once it is worked out
}

const (
	doubtSize = 8 // in cells, against the limit
	// maxSteps bounds the cells that all formulas read, and maxChain how many may wait on each other.
	maxSteps = 30_000_000
	maxChain = 500
)

func isZero(number string) bool { return strings.Trim(number, "0.-") == "" }

// readFormula reads an <f> element to its end. Of a formula that was copied, only the first cell
// has the text.
func (s *scanner) readFormula() doubt {
	t, f := &s.tags, doubt{home: s.at}
	share, plain, many := -1, true, false
	for name, value := t.attribute(); name != nil; name, value = t.attribute() {
		switch string(name) {
		case "si":
			share = whole(value)
		case "t":
			plain = string(value) == "normal" || string(value) == "shared"
		case "ref":
			many = bytes.Contains(value, []byte(":"))
		}
	}
	if !t.closes && t.next() && (plain || !many) {
		f.text = string(t.text)
	}
	if share >= 0 && f.text == "" {
		return s.sharedFormulas[share]
	} else if share >= 0 && s.spend(doubtSize, len(f.text)) {
		s.sharedFormulas[share] = f
	}
	return f
}

// calculator is a workbook as its formulas see it.
type calculator struct {
	*workbook
	steps, chain int
	lastName     string
	lastPage     *page
}

func (c *calculator) page(name string) *page {
	if name != c.lastName {
		p := c.named[strings.ToLower(name)]
		if p != nil {
			c.load(p)
		}
		c.lastName, c.lastPage = name, p
	}
	return c.lastPage
}

// LastRow implements formula.Book.
func (c *calculator) LastRow(name string) int {
	if p := c.page(name); p != nil && len(p.rows) > 0 {
		return p.rows[len(p.rows)-1].Line
	}
	return 0
}

// Cell implements formula.Book.
func (c *calculator) Cell(name string, row, column int) formula.Value {
	p, at := c.page(name), position{row, column}
	if c.steps++; p == nil || c.steps > maxSteps || c.err != nil {
		return formula.Value{}
	}
	cell := p.cell(at)
	switch {
	case cell == nil || cell.Text == "":
		return formula.Value{Kind: formula.Empty}
	case cell.Kind == sheet.Text:
		return formula.Value{Kind: formula.Text, Text: cell.Text}
	case cell.Kind == storedError:
		return formula.Value{Kind: formula.Error, Text: cell.Text}
	case cell.Kind == storedDoubt:
		if i, ok := slices.BinarySearchFunc(p.doubtful, at, func(d doubt, at position) int {
			return cmp.Or(cmp.Compare(d.at.line, at.line), cmp.Compare(d.at.column, at.column))
		}); ok {
			return c.workOut(p, &p.doubtful[i])
		}
		return formula.Value{}
	}
	switch number, err := strconv.ParseFloat(cell.Text, 64); {
	case err != nil:
		return formula.Value{}
	case cell.Kind == storedBoolean:
		return formula.Value{Kind: formula.Boolean, Number: number}
	default:
		return formula.Value{Kind: formula.Number, Number: number}
	}
}

// workOut returns a formula's value, which is unknown in a circle of them.
func (c *calculator) workOut(p *page, d *doubt) formula.Value {
	if !d.begun && c.chain < maxChain && c.steps < maxSteps {
		d.begun, c.chain, c.steps = true, c.chain+1, c.steps+len(d.text)
		d.value = formula.Formula{Text: d.text, Sheet: p.name, Down: d.at.line - d.home.line, Right: d.at.column - d.home.column}.Value(c)
		c.chain--
	}
	return d.value
}

func isNought(v formula.Value) bool {
	return v.Number == 0 && (v.Kind == formula.Number || v.Kind == formula.Boolean)
}

// settleFormulas gives each doubtful formula its value, or marks it as having none.
func (w *workbook) settleFormulas(pages []*page) {
	c := calculator{workbook: w}
	for _, p := range pages {
		for i := 0; i < len(p.doubtful) && w.err == nil; i++ {
			// One saved value that is wrong shows that the others are not to be trusted.
			v := c.workOut(p, &p.doubtful[i])
			w.uncalculated = w.uncalculated || !p.calculated && v.Kind != formula.Unknown && !isNought(v)
		}
	}
	for _, p := range pages {
		for i := 0; i < len(p.doubtful) && w.err == nil; i++ {
			d := &p.doubtful[i]
			*p.cell(d.at) = w.settle(p, d)
		}
	}
}

func (w *workbook) settle(p *page, d *doubt) sheet.Cell {
	v, number := d.value, stored+sheet.Kind(d.look)
	switch {
	case v.Hollow:
		p.find(emptyLookups, d.at)
		return sheet.Cell{}
	case v.Kind == formula.Unknown && (d.missing || w.uncalculated && !p.calculated):
		return sheet.Cell{Kind: sheet.Formula}
	case !d.missing && (isNought(v) || v.Kind == formula.Unknown || !w.uncalculated):
		upper := strings.ToUpper(d.text)
		fetches := strings.Contains(upper, "LOOKUP(") || strings.Contains(upper, "INDEX(") || strings.Contains(upper, "!")
		if !isNought(v) && !d.look.isDate() && (fetches || !p.calculated || v.Kind != formula.Unknown) {
			p.find(unsureZeros, d.at)
		}
		return sheet.Cell{Text: "0", Kind: number}
	}
	p.find(workedOut, d.at)
	if v.Kind == formula.Text || v.Kind == formula.Error {
		return sheet.Cell{Text: v.Text}
	}
	return sheet.Cell{Text: strconv.FormatFloat(v.Number, 'g', -1, 64), Kind: number}
}
