package xlsx

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// whole reads a count, and returns -1 for anything else.
func whole(digits []byte) int {
	n, err := strconv.ParseUint(string(bytes.TrimSpace(digits)), 10, 31)
	if err != nil {
		return -1
	}
	return int(n)
}

// load reads a page's cells as they are stored, unless that is done.
func (w *workbook) load(p *page) {
	if p.loaded || w.err != nil {
		return
	}
	p.loaded = true
	w.fail(w.archive.read(p.part, func(r io.Reader) error {
		s := scanner{workbook: w, page: p, tags: tags{r: r}, sharedFormulas: map[int]doubt{}}
		s.scan()
		return s.tags.err
	}))
	if w.err != nil {
		w.err = fmt.Errorf("sheet %q: %w", p.name, w.err)
	}
}

// scanner reads a worksheet's XML (ECMA-376, part 1, 18.3).
type scanner struct {
	*workbook
	page *page
	tags tags

	at             position
	hiddenRow      bool
	cells          []sheet.Cell // of this row
	spare          []sheet.Cell // room for the rows to come
	value          []byte       // of this cell
	sharedFormulas map[int]doubt
}

func (s *scanner) scan() {
	const cellDepth = 4 // further in, the anchors of controls have a <row> of their own
	for t := &s.tags; s.err == nil && t.next(); {
		if !t.opens || t.depth > cellDepth {
			continue
		}
		switch string(t.name) {
		case "row":
			s.endRow()
			s.beginRow()
		case "c":
			s.readCell()
		case "mergeCell":
			s.readMerge()
		}
	}
	s.endRow()
}

func (s *scanner) beginRow() {
	s.at, s.hiddenRow = position{line: s.at.line + 1}, false
	for name, value := s.tags.attribute(); name != nil; name, value = s.tags.attribute() {
		switch string(name) {
		case "r":
			s.at.line = whole(value)
		case "hidden":
			s.hiddenRow = isTrue(value)
		}
	}
}

func (s *scanner) endRow() {
	p, n := s.page, len(s.cells)
	if n == 0 {
		return
	}
	if s.at.line < 1 || s.at.line > excelize.TotalRows || len(p.rows) > 0 && s.at.line <= p.rows[len(p.rows)-1].Line {
		s.fail(damaged("a row is out of order"))
		return
	}
	if len(s.spare) < n {
		s.spare = make([]sheet.Cell, max(n, min(n*len(p.rows), 4096)))
	}
	copy(s.spare, s.cells)
	p.rows = append(p.rows, sheet.Row{Line: s.at.line, Cells: s.spare[:n:n]})
	if s.hiddenRow {
		p.find(hiddenRows, position{s.at.line, 1})
	}
	s.spare, s.cells = s.spare[n:], s.cells[:0]
}

func (s *scanner) readMerge() {
	for name, value := s.tags.attribute(); name != nil; name, value = s.tags.attribute() {
		first, last, _ := bytes.Cut(value, []byte(":"))
		from, fromOK := parsePosition(first)
		if to, ok := parsePosition(last); string(name) == "ref" && fromOK && ok && s.spend(1, 0) {
			s.page.merged = append(s.page.merged, region{from, to})
		}
	}
}

// readCell reads a <c> element to its end.
func (s *scanner) readCell() {
	t, kind, format := &s.tags, "n", plain
	if len(s.looks) > 0 {
		format = s.looks[0]
	}
	s.at.column++
	for name, value := t.attribute(); name != nil; name, value = t.attribute() {
		switch string(name) {
		case "r":
			at, ok := parsePosition(value)
			if s.at.column = at.column; !ok {
				s.at.column = 0
			}
		case "s":
			if style := whole(value); style >= 0 && style < len(s.looks) {
				format = s.looks[style]
			}
		case "t":
			kind = cellType(value)
		}
	}
	if s.at.column < 1 || s.at.column > excelize.MaxColumns {
		s.fail(damaged("a cell is out of range"))
		return
	}
	var f doubt
	computed, saved := false, false
	s.value = s.value[:0]
	for depth, open := t.depth, !t.closes; open && t.next() && t.depth >= depth; {
		switch string(t.name) {
		case "v":
			if saved = true; !t.opens && len(s.value) == 0 {
				s.value = append(s.value[:0], t.text...)
			}
		case "is":
			if saved, kind = true, "inlineStr"; t.opens {
				s.value = t.richText(s.value[:0])
			}
		case "f":
			f, computed = s.readFormula(), true
		}
	}
	cell := s.stored(kind, format)
	if computed {
		// A formula's text may be empty, but only text can be.
		f.missing = cell.Text == "" && (!saved || kind != "str" && kind != "s" && kind != "inlineStr")
		if f.missing || cell.Kind >= stored && isZero(cell.Text) {
			f.at, f.look, cell = s.at, format, sheet.Cell{Text: "0", Kind: storedDoubt}
			s.page.doubtful = append(s.page.doubtful, f)
			s.spend(doubtSize, len(f.text))
		} else {
			s.page.calculated = true
		}
	}
	if cell.Text != "" {
		s.put(cell)
	}
}

// cellType returns the attribute t as a constant, which takes no allocation.
func cellType(value []byte) string {
	for _, kind := range [...]string{"s", "n", "inlineStr", "b", "e", "d"} {
		if string(value) == kind {
			return kind
		}
	}
	if len(value) == 0 {
		return "n"
	}
	return "str"
}

// stored returns the value that has just been read.
func (s *scanner) stored(kind string, format look) sheet.Cell {
	value := bytes.TrimSpace(s.value)
	switch {
	case kind == "str" || kind == "inlineStr":
		return sheet.Cell{Text: s.keepText(s.value)}
	case len(value) == 0:
		return sheet.Cell{}
	case kind == "n":
		return sheet.Cell{Text: s.keep(value), Kind: stored + sheet.Kind(format)}
	case kind == "b":
		return sheet.Cell{Text: s.keep(value), Kind: storedBoolean}
	case kind == "e":
		return sheet.Cell{Text: s.keep(value), Kind: storedError}
	case kind == "d":
		return s.fromISO(s.keep(value), format)
	}
	i := whole(value)
	if i < 0 || i >= len(s.shared) {
		s.fail(damaged(fmt.Sprintf("the text of cell %s is missing", s.at)))
		return sheet.Cell{}
	}
	const short = 100 // a longer text counts each time, since it will be read each time
	s.spend(0, max(len(s.shared[i])-short, 0))
	return sheet.Cell{Text: s.shared[i]}
}

func (s *scanner) put(cell sheet.Cell) {
	if !s.spend(max(s.at.column-len(s.cells), 0), 0) {
		return
	}
	for len(s.cells) < s.at.column {
		s.cells = append(s.cells, sheet.Cell{})
	}
	s.cells[s.at.column-1] = cell
}
