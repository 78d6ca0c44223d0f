// Package format reads and writes shops and schedules. Choose it whenever a shop comes from a file.
//
// [ReadFile] tells the layouts apart by their content: native JSON, the text layouts of the public
// benchmarks, and tables as spreadsheets and ERP systems save them. Any may be compressed with gzip.
// Workbooks need the option in package xlsx, which is apart because of its dependencies.
//
// Nothing is guessed or dropped in silence. Decimals are scaled to ticks exactly (see [jobshop.Units]),
// and a length that has no exact form is rounded up to a second. A file that fits two readings gets an
// [Error] that names the setting which settles it, and [InspectFile] tells how one was read.
//
// The layouts are described in docs/files.md.
package format

import (
	"io"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/draft"
	"github.com/jobshop/jobshop/format/internal/jsonfile"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/format/internal/textfile"
)

// ReadFile reads a shop from a file in any layout. If the file does not name the shop, the file's
// name does.
func ReadFile(path string, options ...Option) (*jobshop.Shop, error) {
	shop, err := read(fromFile(path), options)
	return shop, public(err, options)
}

// Read reads a shop in any layout.
func Read(r io.Reader, options ...Option) (*jobshop.Shop, error) {
	shop, err := read(fromReader(r), options)
	return shop, public(err, options)
}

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
		return nil, src.Whole().Wrap(err)
	}
	if shop.Name() == "" {
		shop = shop.WithName(stream.Stem(src.File))
	}
	if c.Zone != nil && shop.Units().Origin.IsZero() {
		src.Notef(c, "--zone is not used, since the shop has no origin")
	}
	if !src.Workbook && c.Sheet != "" {
		src.Notef(c, "--sheet is not used, since this is no workbook")
	}
	return shop, nil
}

func readShop(src *stream.Source, c *config) (shop *jobshop.Shop, err error) {
	switch layout := Layout(c.Layout); {
	case layout == XLSX && !src.Workbook:
		return nil, report.Invalidf("this is no workbook, whatever --layout says")
	case src.Workbook, layout == CSV, layout == TSV, layout == "" && !src.IsJSON() && isTable(src, c):
		grids, err := table.GridsOf(src, c)
		if err != nil {
			return nil, err
		}
		if shop, err = draft.Read(grids, c); err != nil || src.Workbook {
			return shop, err
		}
		return shop, checkOnlyShop(shop, src, c)
	case layout == JSON, src.IsJSON():
		if shop, err = jsonfile.Read(src, c); err == nil {
			err = checkOnlyShop(shop, src, c)
		}
	default:
		shop, err = textfile.Read(src, c)
	}
	if err == nil && len(c.Tables) > 0 {
		return draft.AddTables(shop, c)
	}
	if err == nil && len(c.Columns) > 0 {
		src.Notef(c, "--columns is not used, since this is no table")
	}
	return shop, err
}

// checkOnlyShop refuses a choice of instance that is not the file's one shop.
func checkOnlyShop(shop *jobshop.Shop, src *stream.Source, c *config) error {
	if c.Instance == "" || c.Instance == "1" || strings.EqualFold(c.Instance, shop.Name()) || strings.EqualFold(c.Instance, stream.Stem(src.File)) {
		return nil
	}
	return report.Invalidf("--instance %s is not in the file, which holds one shop", report.Quote(c.Instance))
}

// isTable tells delimited text from the text layouts, whose prose may hold commas and whose numbers
// may be separated by tabs.
func isTable(s *stream.Source, c *config) bool {
	if textfile.IsPSPLIB(s.Data) {
		return false
	}
	head := &stream.Source{Data: s.Data[:min(len(s.Data), 1<<16)]}
	g := table.Delimited(head, c)
	rows, widest, text := g.Top(), 0, textfile.Sections(head.Data)
	for i, row := range rows {
		cells := len(table.Filled(row))
		if widest = max(widest, cells); len(text) > 0 && row.Line >= head.At(text[0].Start).Line {
			above := rows[max(i-1, 0)]
			return i > 0 && cells >= 3 && len(table.Filled(above)) == cells && !text[0].Labelled
		}
		if table.KnownHeaders(row, c) >= 3 && !strings.HasPrefix(row.Cells[0].Text, "#") {
			return true
		}
	}
	return len(text) == 0 && (widest >= 2 || g.Fault != nil)
}

// MaxBytes is the most input that a reader accepts, after decompression: 256 MiB.
const MaxBytes = sheet.MaxBytes

// opener loads an input once the options are known.
type opener func(*config) (*stream.Source, error)

func fromFile(path string) opener {
	return func(c *config) (*stream.Source, error) { return stream.LoadFile(path, c) }
}

func fromReader(r io.Reader) opener {
	return func(c *config) (*stream.Source, error) { return stream.Load(r, c.FileName, c) }
}
