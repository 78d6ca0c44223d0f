package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// Read implements sheet.Codec.
func (codec) Read(data []byte) (sheets []sheet.Sheet, err error) {
	defer func() { // excelize panics on some damaged workbooks
		if cause := recover(); cause != nil {
			sheets, err = nil, damaged(cause)
		}
	}()
	archive, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	parts, err := sheetParts(archive)
	if err != nil {
		return nil, err
	}
	budget := maxCells
	outlines := make([]*outline, len(parts))
	for i, part := range parts {
		if outlines[i], err = readOutline(archive, part.path, &budget); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", part.name, err)
		}
	}
	// Equal limits keep excelize from unpacking into temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: sheet.MaxBytes, UnzipXMLSizeLimit: sheet.MaxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	props, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book := workbook{file: file, looks: map[int]look{}, from1904: props.Date1904 != nil && *props.Date1904}
	for i, part := range parts {
		rows, err := book.readRows(part.name, outlines[i])
		if err != nil {
			return nil, damaged(err)
		}
		sheets = append(sheets, sheet.Sheet{Name: part.name, Hidden: part.hidden, Rows: slices.Values(rows)})
	}
	return sheets, nil
}

func damaged(cause any) error { return fmt.Errorf("the workbook is damaged: %v", cause) }

// openArchive checks the sizes that the archive declares. Package zip refuses to unpack more.
func openArchive(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, sheet.MaxBytes+1); size > sheet.MaxBytes {
			return nil, fmt.Errorf("the workbook exceeds the limit of %d MiB when unpacked", sheet.MaxBytes>>20)
		}
	}
	return archive, nil
}

type workbook struct {
	file     *excelize.File
	looks    map[int]look // by style
	from1904 bool
}

func (w *workbook) readRows(name string, o *outline) (all []sheet.Row, err error) {
	if len(o.rows) == 0 {
		return nil, nil
	}
	rows, err := w.file.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for line := 1; line <= o.lastLine && rows.Next(); line++ {
		values, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		if traits := o.rows[line]; len(traits) > 0 {
			row := sheet.Row{Line: line, Cells: make([]sheet.Cell, len(traits))}
			for i, trait := range traits {
				if trait.unevaluated {
					row.Cells[i].Kind = sheet.Formula
				} else if i < len(values) {
					row.Cells[i] = w.cell(values[i], trait)
				}
			}
			all = append(all, row)
		}
	}
	o.fillMerged(all)
	return all, rows.Error()
}

// cell writes a value as a person would type it, whatever its format shows.
func (w *workbook) cell(raw string, t trait) sheet.Cell {
	value, err := strconv.ParseFloat(raw, 64)
	if !t.number || err != nil {
		return sheet.Cell{Text: raw}
	}
	const lastDay = 2958465 // 9999-12-31
	switch look := w.look(int(t.style)); {
	case look == plain || value < 0 || value > lastDay:
	case look == elapsed || look == clock && value < 366 || value < 1:
		d := time.Duration(math.Round(min(value, 100_000)*86400e3)) * time.Millisecond
		seconds := strconv.FormatFloat((d%time.Minute).Seconds()+100, 'f', 3, 64)[1:]
		return sheet.Cell{Text: fmt.Sprintf("%d:%02d:%s", d/time.Hour, d%time.Hour/time.Minute, strings.TrimSuffix(seconds, ".000"))}
	default:
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if w.from1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		days, part := math.Modf(value)
		date := epoch.AddDate(0, 0, int(days)).Add(time.Duration(math.Round(part*86400e3)) * time.Millisecond)
		if look == dayOnly && part == 0 {
			return sheet.Cell{Text: date.Format(time.DateOnly), Kind: sheet.Date}
		}
		return sheet.Cell{Text: date.Format("2006-01-02 15:04:05.999"), Kind: sheet.Date}
	}
	if strings.ContainsAny(raw, ".eE") {
		// A spreadsheet has 15 digits, and stores 0.1 + 0.2 as 0.30000000000000004.
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		raw = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return sheet.Cell{Text: raw, Kind: sheet.Number}
}

// digits is the precision of a spreadsheet's numbers.
const digits = 15

// look is what a number format makes of a number.
type look uint8

const (
	plain look = iota
	dayOnly
	dayAndTime
	clock
	elapsed
)

func (w *workbook) look(style int) look {
	l, ok := w.looks[style]
	if !ok {
		if s, err := w.file.GetStyle(style); err == nil && s.CustomNumFmt != nil {
			l = customLook(*s.CustomNumFmt)
		} else if err == nil {
			l = builtInLook(s.NumFmt)
		}
		w.looks[style] = l
	}
	return l
}

// builtInLook follows the table of formats in ECMA-376, part 1, 18.8.30.
func builtInLook(id int) look {
	switch {
	case id == 22:
		return dayAndTime
	case id == 46:
		return elapsed
	case id >= 18 && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return clock
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dayOnly
	}
	return plain
}

var (
	elapsedCode = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	literalCode = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm`)
)

func customLook(code string) look {
	code = strings.ToLower(code)
	bare := literalCode.ReplaceAllString(code, "")
	switch timed := strings.ContainsAny(bare, "hs"); {
	case elapsedCode.MatchString(code):
		return elapsed
	case strings.ContainsAny(bare, "yd") && timed:
		return dayAndTime
	case strings.ContainsAny(bare, "yd"):
		return dayOnly
	case timed && !strings.ContainsAny(strings.Replace(bare, "s.0", "", 1), "#?") && !strings.HasPrefix(bare, "0"):
		return clock
	}
	return plain
}
