package xlsx

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"path"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

const (
	// A sheet's XML is many times the size of its values. So a workbook may unpack to more than
	// sheet.MaxBytes, if it is packed no tighter than real ones, which shrink about tenfold.
	maxRatio    = 50
	maxUnpacked = 2 << 30
	// maxCells counts shared strings, and the empty cells to the left of a stored one.
	maxCells = 20_000_000
)

func damaged(cause any) error { return fmt.Errorf("the workbook is damaged: %v", cause) }

// checkSize refuses a workbook that is over a limit, before excelize spends memory on it.
func checkSize(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damaged(err)
	}
	size, limit := uint64(0), min(max(sheet.MaxBytes, maxRatio*uint64(len(data))), maxUnpacked)
	for _, part := range archive.File { // package zip unpacks no more than a part declares
		size += min(part.UncompressedSize64, limit+1)
		if size > limit {
			return fmt.Errorf("the workbook exceeds the limit of %d MiB when unpacked", limit>>20)
		}
	}
	room := maxCells
	for _, part := range archive.File {
		if path.Ext(part.Name) != ".xml" {
			continue
		}
		cells, err := countCells(part, room)
		if err != nil {
			return damaged(err)
		}
		room -= cells
		if room < 0 {
			return fmt.Errorf("the workbook exceeds the limit of %d cells", maxCells)
		}
	}
	return nil
}

// countCells returns how many cells and strings a part takes in memory, where a row is as wide as
// the column of its last cell. It stops beyond the most.
func countCells(part *zip.File, most int) (cells int, _ error) {
	r, err := part.Open()
	if err != nil {
		return 0, err
	}
	defer r.Close()
	tags, width := bufio.NewReader(r), 0
	for cells <= most && (err == nil || errors.Is(err, bufio.ErrBufferFull)) {
		var tag []byte
		tag, err = tags.ReadSlice('<')
		name, attributes := tag, tag
		if end := bytes.IndexAny(tag, " >/"); end >= 0 {
			name, attributes = tag[bytes.IndexByte(tag[:end], ':')+1:end], tag[end:]
		}
		switch string(name) {
		case "row", "si":
			cells, width = cells+1, 0
		case "c":
			added := max(1, columnOf(attributes)-width)
			cells, width = cells+added, width+added
		}
	}
	return cells, nil // excelize reports a part that is cut short
}

// columnOf returns the column in a cell's attributes, or 0.
func columnOf(attributes []byte) (column int) {
	_, name, _ := bytes.Cut(attributes, []byte(" r="))
	for i := 1; i < min(len(name), 4) && name[i] >= 'A'; i++ {
		column = column*26 + int(name[i]&31)
	}
	return column
}
