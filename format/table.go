package format

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// grid is a CSV file or a sheet, before its header is found.
type grid struct {
	place
	rows      iter.Seq[sheet.Row]
	key       string // of the sheet's name, as a header has one
	title     string // of a block within a sheet
	hidden    bool
	delimiter byte  // 0 in a workbook
	fault     error // what ended the rows early
	used      bool
}

func gridsOf(src *source, c *config) ([]*grid, error) {
	if !src.workbook {
		return []*grid{csvGrid(src, c)}, nil
	}
	if c.Workbooks == nil {
		return nil, src.whole().wrap(unsupportedf("this is a workbook: pass the option xlsx.Workbooks() to read it"))
	}
	sheets, err := c.Workbooks.Read(src.data)
	if err != nil {
		return nil, src.whole().wrap(invalidf("%s", printable(err.Error())))
	}
	if len(sheets) == 0 {
		return nil, src.whole().errorf("the workbook has no sheets")
	}
	var grids []*grid
	for _, s := range sheets {
		grids = append(grids, &grid{place: place{file: src.file, sheet: s.Name}, key: parseHeading(s.Name).key, rows: s.Rows, hidden: s.Hidden})
	}
	return grids, nil
}

func (g *grid) at(line, column int) place { return place{g.file, g.sheet, line, column} }

func isEmpty(cell sheet.Cell) bool { return cell.Kind != sheet.Formula && tidy(cell.Text) == "" }

// filled returns the columns of a row that hold something.
func filled(row sheet.Row) (columns []int) {
	for i, cell := range row.Cells {
		if !isEmpty(cell) {
			columns = append(columns, i)
		}
	}
	return columns
}

func isBlank(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool { return !isEmpty(cell) })
}

// top returns the rows among which the header must be.
func (g *grid) top() (rows []sheet.Row) {
	const mostRows, mostCells = 50, 2 * maxColumns
	cells := 0
	for row := range g.rows {
		if !isBlank(row) {
			rows, cells = append(rows, sheet.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}), cells+len(row.Cells)
		}
		if len(rows) == mostRows || cells > mostCells {
			break
		}
	}
	return rows
}

func headingsOf(row sheet.Row) []heading {
	headings := make([]heading, len(row.Cells))
	for i, cell := range row.Cells {
		if text := tidy(cell.Text); strings.Trim(text, "0123456789.,:- ") == "" {
			headings[i].text = text
		} else {
			headings[i] = parseHeading(text)
		}
	}
	return headings
}

// answersTo reports whether a user who names a header means this one. The unit may be left out.
func (h heading) answersTo(name string) bool {
	return h.text != "" && fold(name) == fold(h.text) || h.key != "" && h.key == headerKey(name)
}

// knownHeaders counts the cells of a row that could head a column of any table.
func knownHeaders(row sheet.Row, c *config) (n int) {
	for _, h := range headingsOf(row) {
		plain, _ := h.unnumbered()
		known := false
		for f := field(0); f < numFields && h.key != "" && !known; f++ {
			known = f.rank(plain) > 0
		}
		for _, name := range c.Columns {
			known = known || h.answersTo(name)
		}
		if known {
			n++
		}
	}
	return n
}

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

func (t *table) take(f field, column int) { t.column[f], t.taken[column] = column, true }

// matchColumns gives out the columns: as --columns says, then by strong headers, then by weak ones.
func (t *table) matchColumns(c *config) {
	for f := range t.column {
		t.column[f] = -1
	}
	var open []field
	for _, f := range schemas[t.kind].fields {
		if !t.matchMapped(f, c) {
			open = append(open, f)
		}
	}
	if t.kind == operationsTable && slices.Contains(open, fieldMachine) {
		t.matchStages()
	}
	for rank := 2; rank > 0; rank-- {
		for _, f := range open {
			if t.has(f) {
				continue
			}
			for i, h := range t.headings {
				switch {
				case t.taken[i] || h.key == "" || f.rank(h) != rank:
				case !t.has(f):
					t.take(f, i)
				case t.clash == nil && !t.outranks(f, i):
					t.clash = t.at(t.header, i+1).errorf("both %s and %s could be the %s: choose with --columns %s",
						quote(t.headings[t.column[f]].text), quote(h.text), f, quote(t.key(f)+"="+h.text))
				}
			}
		}
	}
	if t.kind == operationsTable && len(t.stages) > 0 && t.stages[0].machine < 0 &&
		(t.has(fieldMachine) || t.has(fieldDuration) || !t.has(fieldStep) && !t.has(fieldOperation)) {
		for _, s := range t.stages {
			t.taken[s.duration] = false
		}
		t.stages = nil
	}
}

// outranks settles the one common clash: an order number beside the part that is ordered.
func (t *table) outranks(f field, column int) bool {
	isPart := func(h heading) bool {
		return slices.ContainsFunc([]string{"part", "product", "item", "project"}, func(word string) bool { return strings.HasPrefix(h.key, word) })
	}
	held, other := t.column[f], t.headings[column]
	if f != fieldJob || isPart(t.headings[held]) == isPart(other) {
		return false
	}
	if !isPart(other) {
		t.taken[held] = false
		t.take(f, column)
	}
	return true
}

// matchMapped reports whether --columns settles a field. A key without a table applies to each
// table that has the header.
func (t *table) matchMapped(f field, c *config) bool {
	for _, key := range []string{string(t.kind) + "." + f.String(), f.String()} {
		wanted, ok := c.Columns[key]
		if !ok {
			continue
		}
		if wanted == "-" && (key == t.key(f) || t.kind == Jobs || key != f.String()) {
			t.mapped = append(t.mapped, key)
			return true
		}
		i := slices.IndexFunc(t.headings, func(h heading) bool { return h.text != "" && fold(h.text) == fold(wanted) })
		if i < 0 {
			i = slices.IndexFunc(t.headings, func(h heading) bool { return h.answersTo(wanted) })
		}
		if i >= 0 {
			t.take(f, i)
			t.mapped = append(t.mapped, key)
			return true
		}
		if slices.ContainsFunc(schemas[t.kind].needed, func(set []field) bool { return set[0] == f }) && key == t.key(f) {
			return true
		}
	}
	return false
}

// matchStages recognises two wide shapes: pairs of columns like "Machine 1" and "Time 1", and a
// column of durations for each machine, like "M1" and "M2".
func (t *table) matchStages() {
	var machines, durations []int
	numbered := true
	for i, h := range t.headings {
		switch plain, number := h.unnumbered(); {
		case t.taken[i] || h.key == "":
		case fieldMachine.rank(plain) > 0:
			machines, numbered = append(machines, i), numbered && number != ""
		case fieldDuration.rank(plain) > 0:
			durations = append(durations, i)
		}
	}
	switch {
	case len(machines) < 2:
	case len(durations) == 0 && numbered:
		for _, m := range machines {
			t.stages, t.taken[m] = append(t.stages, stage{-1, m}), true
		}
	case len(durations) == len(machines) && (numbered || t.headings[machines[0]].key == t.headings[machines[1]].key):
		byNumber := func(a, b int) int {
			_, x := t.headings[a].unnumbered()
			_, y := t.headings[b].unnumbered()
			return compareDigits(x, y)
		}
		slices.SortStableFunc(machines, byNumber)
		slices.SortStableFunc(durations, byNumber)
		for i, m := range machines {
			t.stages, t.taken[m], t.taken[durations[i]] = append(t.stages, stage{m, durations[i]}), true, true
		}
	}
}

func compareDigits(a, b string) int {
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

func (t *table) drop(f field) {
	if t.has(f) {
		t.taken[t.column[f]], t.column[f] = false, -1
	}
}

// unused returns the headers of the columns that nothing reads.
func (t *table) unused() (texts []string) {
	for i, h := range t.headings {
		if !t.taken[i] && h.text != "" {
			texts = append(texts, h.text)
		}
	}
	return texts
}
