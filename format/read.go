// Package format reads and writes shops and schedules. Choose it whenever a shop comes from a file.
//
// [ReadFile] tells the layouts apart by their content: native JSON, the text layouts of the public
// benchmarks, and tables as spreadsheets and ERP systems save them. Any may be compressed with gzip.
// Workbooks need the option in package xlsx, which is apart because of its dependencies.
//
// Nothing is rounded, guessed or dropped in silence. Decimals are scaled to ticks exactly (see
// [jobshop.Units]), a file that fits two readings gets an [Error] that names the setting which
// settles it, and what was left unused is reported to [WithNotes].
//
// The layouts are described in docs/files.md.
package format

import (
	"bytes"
	"io"
	"strings"

	"github.com/jobshop/jobshop"
)

// ReadFile reads a shop from a file in any layout. If the file does not name the shop, the file's
// name does.
func ReadFile(path string, options ...Option) (*jobshop.Shop, error) {
	return read(fromFile(path), options)
}

// Read reads a shop in any layout.
func Read(r io.Reader, options ...Option) (*jobshop.Shop, error) { return read(fromReader(r), options) }

func read(open opener, options []Option) (*jobshop.Shop, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	src, err := open(c)
	if err != nil {
		return nil, err
	}
	shop, err := readShop(src, c)
	if err != nil {
		return nil, src.whole().wrap(err)
	}
	if shop.Name() == "" {
		shop = shop.WithName(stem(src.file))
	}
	if !src.workbook && c.Sheet != "" {
		src.notef(c, "--sheet is not used, since this is no workbook")
	}
	return shop, nil
}

func readShop(src *source, c *config) (shop *jobshop.Shop, err error) {
	switch layout := Layout(c.Layout); {
	case layout == XLSX && !src.workbook:
		return nil, invalidf("this is no workbook, whatever --layout says")
	case src.workbook, layout == CSV, layout == TSV, layout == "" && !src.isJSON() && src.isTable(c):
		grids, err := gridsOf(src, c)
		if err != nil {
			return nil, err
		}
		if shop, err = readGrids(grids, c); err != nil || src.workbook {
			return shop, err
		}
		return shop, checkOnlyShop(shop, src, c)
	case layout == JSON, src.isJSON():
		if shop, err = readJSON(src, c); err == nil {
			err = checkOnlyShop(shop, src, c)
		}
	default:
		shop, err = readText(src, c)
	}
	if err == nil && len(c.Tables) > 0 {
		return addTables(shop, c)
	}
	if err == nil && len(c.Columns) > 0 {
		src.notef(c, "--columns is not used, since this is no table")
	}
	return shop, err
}

// checkOnlyShop refuses a choice of instance that is not the file's one shop.
func checkOnlyShop(shop *jobshop.Shop, src *source, c *config) error {
	if c.Instance == "" || c.Instance == "1" || strings.EqualFold(c.Instance, shop.Name()) || strings.EqualFold(c.Instance, stem(src.file)) {
		return nil
	}
	return invalidf("--instance %s is not in the file, which holds one shop", quote(c.Instance))
}

// isTable tells delimited text from the text layouts, whose prose may hold commas and whose numbers
// may be separated by tabs.
func (s *source) isTable(c *config) bool {
	head := &source{data: s.data[:min(len(s.data), 1<<16)]}
	g := csvGrid(head, c)
	rows, widest, text := g.top(), 0, sections(head.data)
	for i, row := range rows {
		cells := len(filled(row))
		if widest = max(widest, cells); len(text) > 0 && row.Line >= head.at(text[0].start).line {
			above := rows[max(i-1, 0)]
			return i > 0 && cells >= 3 && len(filled(above)) == cells && !text[0].labelled
		}
		if knownHeaders(row, c) >= 3 && !strings.HasPrefix(row.Cells[0].Text, "#") {
			return true
		}
	}
	return len(text) == 0 && (widest >= 2 || g.fault != nil)
}

func (s *source) isJSON() bool {
	text := bytes.TrimSpace(s.data)
	for bytes.HasPrefix(text, []byte("//")) { // not allowed, but the error should say so
		_, text, _ = bytes.Cut(text, []byte("\n"))
		text = bytes.TrimSpace(text)
	}
	if rest, ok := bytes.CutPrefix(text, []byte("[")); ok {
		text = bytes.TrimSpace(rest)
	}
	return bytes.HasPrefix(text, []byte("{"))
}
