package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// table is a grid whose header is known.
type table struct {
	*grid
	kind     Table
	header   int // its line
	headings []heading
	column   [numFields]int // from 0, or -1
	taken    []bool         // by column
	clash    error          // two columns claim one field
	mapped   []string       // the keys of --columns that it uses
	stages   []stage        // of a wide table
	habits   habits
}

// stage is the columns of one step of a job, or of one machine, in a wide table.
type stage struct{ machine, duration int }

func (t *table) has(f field) bool { return t.column[f] >= 0 }

// findTable returns the first row that heads a table of this kind. Failing that, it returns the
// row that comes closest, and an error that says what it lacks.
func findTable(g *grid, kind Table, c *config) (*table, error) {
	var closest *table
	best := -1
	rows := g.top()
	for i, row := range rows {
		t := &table{grid: g, kind: kind, header: row.Line, headings: headingsOf(row), taken: make([]bool, len(row.Cells))}
		t.matchColumns(c)
		if t.missing() == nil {
			if i+1 < len(rows) {
				t.readUnits(rows[i+1])
			}
			return t, nil
		}
		score := len(filled(row))
		if found := t.found(); found > 1 {
			score += found * maxColumns
		}
		if score > best {
			closest, best = t, score
		}
	}
	if g.fault != nil {
		return closest, g.fault
	}
	if closest == nil {
		return nil, g.errorf("there are no rows")
	}
	return closest, closest.missingError(c)
}

// readUnits takes a row below the header as part of it, if it holds only units such as "min" or "[pcs]".
func (t *table) readUnits(row sheet.Row) {
	headings, units := slices.Clone(t.headings), 0
	for _, i := range filled(row) {
		text := strings.Trim(narrow(tidy(row.Cells[i].Text)), "()[]")
		if i >= len(headings) || strings.ContainsAny(text, "0123456789") || len(text) > 12 {
			return
		}
		if unit := parseHeading("(" + text + ")").unit; unit > 0 && i != t.column[fieldJob] && i != t.column[fieldMachine] {
			headings[i].unit, units = cmp.Or(headings[i].unit, unit), units+1
		}
	}
	if units > 0 {
		t.headings, t.header = headings, row.Line
	}
}

func (t *table) found() (n int) {
	for f := range numFields {
		if t.has(f) {
			n++
		}
	}
	return n
}

func (t *table) missing() (fields []field) {
	for _, choices := range schemas[t.kind].needed {
		if !slices.ContainsFunc(choices, t.has) && (t.stages == nil || choices[0] == fieldJob) {
			fields = append(fields, choices[0])
		}
	}
	return fields
}

func (t *table) headers() (texts []string) {
	for _, h := range t.headings {
		if h.text != "" {
			texts = append(texts, h.text)
		}
	}
	return texts
}

// key returns what --columns calls a field of this table.
func (t *table) key(f field) string {
	if t.kind == operationsTable {
		return f.String()
	}
	return string(t.kind) + "." + f.String()
}

func (t *table) missingError(c *config) error {
	var names, example []string
	for _, f := range t.missing() {
		if wanted, ok := c.Columns[t.key(f)]; ok && wanted != "-" {
			return t.at(t.header, 0).errorf("--columns %s=%s: there is no such header among %s", t.key(f), printable(wanted), list(t.headers()))
		}
		names, example = append(names, f.String()), append(example, t.key(f)+"=HEADER")
	}
	return t.at(t.header, 0).errorf("no column for the %s among the headers %s: name yours with --columns %s",
		strings.Join(names, " or the "), list(t.headers()), strings.Join(example, ","))
}
