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

	"github.com/jobshop/jobshop"
)

// ReadFile reads a shop from a file in any layout. If the file does not name the shop, the file's
// name does.
func ReadFile(path string, options ...Option) (*jobshop.Shop, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	src, err := loadFile(path, c)
	if err != nil {
		return nil, err
	}
	return readShop(src, c)
}

// Read reads a shop in any layout.
func Read(r io.Reader, options ...Option) (*jobshop.Shop, error) {
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	src, err := load(r, c.FileName, c)
	if err != nil {
		return nil, err
	}
	return readShop(src, c)
}

func readShop(src *source, c *config) (*jobshop.Shop, error) {
	read := readText
	if src.isJSON() {
		read = readJSON
	}
	shop, err := read(src, c)
	if err != nil {
		return nil, src.whole().wrap(err)
	}
	if shop.Name() == "" {
		shop = shop.WithName(stem(src.file))
	}
	return shop, nil
}

func (s *source) isJSON() bool {
	text := bytes.TrimSpace(s.data)
	if rest, ok := bytes.CutPrefix(text, []byte("[")); ok {
		text = bytes.TrimSpace(rest)
	}
	return bytes.HasPrefix(text, []byte("{"))
}
