package xlsx

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// maxCells bounds the cells that are read, counting shared strings and the empty cells to the
// left of a value.
const maxCells = 20_000_000

// Read implements sheet.Codec. It goes in three steps: the cells as they are stored, then the
// formulas that lack a value, then each number as its format shows it.
func (c codec) Read(data []byte) ([]sheet.Sheet, error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	pages := w.pages
	if p := w.named[strings.ToLower(c.only)]; c.only != "" && p != nil {
		pages = []*page{p}
	}
	for _, p := range pages {
		w.load(p)
	}
	w.settleFormulas(pages)
	sheets := make([]sheet.Sheet, len(pages))
	for i, p := range pages {
		w.show(p)
		w.fillMerged(p)
		sheets[i] = sheet.Sheet{Name: p.name, Hidden: p.hidden, Rows: slices.Values(p.rows), Notes: p.remarks()}
	}
	if w.err != nil {
		return nil, w.err
	}
	return sheets, nil
}

// Only implements sheet.Codec.
func (codec) Only(name string) sheet.Codec { return codec{only: name} }

// workbook is one reading of a file. Its first error sticks.
type workbook struct {
	archive archive
	pages   []*page
	named   map[string]*page // in lower case
	shared  []string
	looks   []look // by style

	from1904 bool
	// uncalculated is set if the program that wrote the file asks for its formulas to be calculated.
	uncalculated bool

	cells, bytes int             // spent so far
	arena        strings.Builder // holds many cells' texts in one allocation
	err          error
}

func openWorkbook(data []byte) (*workbook, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	c, err := a.contents()
	if err != nil {
		return nil, err
	}
	w := &workbook{archive: a, named: map[string]*page{}, from1904: isTrue(c.Properties.From1904), uncalculated: isTrue(c.Calculation.OnLoad)}
	links, taken := map[string]link{}, map[string]bool{}
	for _, l := range c.links {
		links[l.ID] = l
	}
	for _, s := range c.Sheets {
		switch l, ok := links[s.Link]; {
		case !ok:
			return nil, damaged(fmt.Sprintf("sheet %q has no part", s.Name))
		case l.Type != "worksheet": // a chart, or macros
		case taken[partKey(l.Target)]:
			return nil, damaged("two sheets share one part")
		default:
			p := &page{name: unescape(s.Name), part: l.Target, hidden: s.State != "" && s.State != "visible"}
			w.pages, w.named[strings.ToLower(p.name)], taken[partKey(l.Target)] = append(w.pages, p), p, true
		}
	}
	if part := target(c.links, "styles", "/xl/styles.xml"); a.has(part) {
		if w.looks, err = a.looks(part); err != nil {
			return nil, err
		}
	}
	if part := target(c.links, "sharedStrings", "/xl/sharedStrings.xml"); a.has(part) {
		err = a.read(part, w.readShared)
	}
	return w, err
}

func (w *workbook) readShared(r io.Reader) error {
	var text []byte
	t := tags{r: r}
	for w.err == nil && t.next() {
		if t.opens && string(t.name) == "si" {
			text = t.richText(text[:0])
			w.shared = append(w.shared, w.keepText(text))
			w.spend(1, 0)
		}
	}
	w.fail(t.err)
	return w.err
}

func (w *workbook) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// spend reports whether the workbook is still within its limits, and free of errors.
func (w *workbook) spend(cells, bytes int) bool {
	if w.cells += cells; w.cells > maxCells {
		w.fail(fmt.Errorf("the workbook exceeds the limit of %d cells", maxCells))
	}
	if w.bytes += bytes; w.bytes > sheet.MaxBytes {
		w.fail(fmt.Errorf("the workbook's cells exceed the limit of %d MiB", sheet.MaxBytes>>20))
	}
	return w.err == nil
}

// keep copies bytes into a string.
func (w *workbook) keep(b []byte) string {
	w.spend(0, len(b))
	if w.arena.Cap()-w.arena.Len() < len(b) {
		w.arena = strings.Builder{}
		w.arena.Grow(max(len(b), 16<<10))
	}
	from := w.arena.Len()
	w.arena.Write(b)
	return w.arena.String()[from:]
}

func (w *workbook) keepText(b []byte) string {
	if !utf8.Valid(b) {
		w.fail(damaged("a text is not UTF-8"))
	}
	return unescape(w.keep(b))
}
