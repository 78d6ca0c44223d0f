package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// workbook is one reading of a file.
type workbook struct {
	file     *excelize.File
	formats  map[int]numberFormat // by style
	from1904 bool
	stale    bool // it says that the saved values of its formulas are out of date
	steps    int  // the cells that formulas have read so far
	bytes    int  // of the cells' texts
}

// page is a worksheet.
type page struct {
	sheet.Sheet
	rows   []sheet.Row // those that hold something
	merged []region
	noted  map[string]bool
	// calculated reports whether some formula has a saved value other than 0.
	calculated func() bool
}

// note keeps the first place of each remark.
func (p *page) note(where, remark string) {
	if !p.noted[remark] {
		p.noted[remark] = true
		p.Notes = append(p.Notes, where+": "+remark)
	}
}

// Read implements sheet.Codec.
func (c codec) Read(data []byte) (sheets []sheet.Sheet, err error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	defer catch(&err)
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	defer w.file.Close()
	names := w.file.GetSheetList()
	if slices.Contains(names, c.only) {
		names = []string{c.only}
	}
	// All sheets are loaded before any is interpreted, since a formula may refer to another.
	pages := make([]*page, len(names))
	for i, name := range names {
		if pages[i], err = w.load(name); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	for _, p := range pages {
		if err := w.interpret(p); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", p.Name, err)
		}
		p.Rows = slices.Values(p.rows)
		sheets = append(sheets, p.Sheet)
	}
	return sheets, nil
}

// catch turns into an error the panic with which excelize meets some damaged files.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(cause)
	}
}

// Only implements sheet.Codec.
func (codec) Only(name string) sheet.Codec { return codec{only: name} }

func openWorkbook(data []byte) (*workbook, error) {
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, damaged(err)
	}
	if len(file.GetSheetList()) == 0 {
		return nil, errors.New("this archive is no xlsx workbook: save it as .xlsx or .csv")
	}
	properties, propertiesErr := file.GetWorkbookProps()
	calculation, calculationErr := file.GetCalcProps()
	if err := errors.Join(propertiesErr, calculationErr); err != nil {
		return nil, damaged(err)
	}
	isSet := func(flag *bool) bool { return flag != nil && *flag }
	return &workbook{file: file, formats: map[int]numberFormat{}, from1904: isSet(properties.Date1904), stale: isSet(calculation.FullCalcOnLoad)}, nil
}

// load reads a sheet's values, while excelize parses it a second time for all else.
func (w *workbook) load(name string) (*page, error) {
	visible, err := w.file.GetSheetVisible(name)
	if err != nil {
		return nil, damaged(err)
	}
	p := &page{Sheet: sheet.Sheet{Name: name, Hidden: !visible}, noted: map[string]bool{}}
	if p.Hidden {
		p.Notes = append(p.Notes, "this sheet is hidden, and is read like any other")
	}
	rows, err := w.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	var parsing sync.WaitGroup
	var mergeErr error
	parsing.Go(func() {
		defer catch(&mergeErr)
		mergeErr = w.unmerge(p)
	})
	defer parsing.Wait()
	if err := w.readValues(p, rows); err != nil {
		return nil, err
	}
	parsing.Wait()
	if mergeErr != nil && len(p.rows) > 0 { // a chart has neither
		return nil, damaged(mergeErr)
	}
	return p, nil
}

func (w *workbook) readValues(p *page, rows *excelize.Rows) error {
	for line := 1; rows.Next(); line++ {
		texts, err := rows.Columns()
		if err != nil {
			return damaged(err)
		}
		if len(texts) == 0 {
			continue
		}
		cells := make([]sheet.Cell, len(texts))
		for i, text := range texts {
			cells[i].Text = text
			w.bytes += len(text)
		}
		if w.bytes > sheet.MaxBytes {
			return fmt.Errorf("the workbook's cells exceed the limit of %d MiB", sheet.MaxBytes>>20)
		}
		p.rows = append(p.rows, sheet.Row{Line: line, Cells: cells})
	}
	if err := rows.Close(); err != nil {
		return damaged(err)
	}
	return nil
}

// interpret turns a page's stored values into what a person sees.
func (w *workbook) interpret(p *page) error {
	saved := p.rows
	p.calculated = sync.OnceValue(func() bool { return w.hasSavedValues(p.Name, saved) })
	p.rows = make([]sheet.Row, len(saved))
	for k, row := range saved {
		if visible, err := w.file.GetRowVisible(p.Name, row.Line); err == nil && !visible {
			p.note("line "+strconv.Itoa(row.Line), "hidden rows are read like any other; delete those that are not to be planned")
		}
		cells := make([]sheet.Cell, len(row.Cells))
		for i := range cells {
			var err error
			if cells[i], err = w.cell(p, position{row.Line, i + 1}.String(), row.Cells[i].Text); err != nil {
				return damaged(err)
			}
		}
		p.rows[k] = sheet.Row{Line: row.Line, Cells: cells}
	}
	p.settleHours()
	return p.fillMerged()
}

// cell returns the cell of a name such as B7, given its saved value.
func (w *workbook) cell(p *page, name, saved string) (sheet.Cell, error) {
	text, worked := saved, false
	if w.stale || saved == "" || saved == "0" { // a program that cannot calculate saves nothing, or 0
		formula, err := w.file.GetCellFormula(p.Name, name)
		if err != nil {
			return sheet.Cell{}, err
		}
		if formula != "" {
			var known bool
			if text, known = w.valueOf(p, name, formula, saved); !known {
				return sheet.Cell{Kind: sheet.Formula}, nil
			}
			worked = text != saved
		}
	}
	if worked {
		p.note("cell "+name, "formulas whose saved values are missing or out of date are worked out")
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "0123456789.eE+-") != "" || !worked && w.isText(p, name) {
		return sheet.Cell{Text: text}, nil //nolint:nilerr // it is text
	}
	style, err := w.file.GetCellStyle(p.Name, name)
	return w.shown(text, value, w.formatOf(style)), err
}

func (w *workbook) isText(p *page, name string) bool {
	kind, _ := w.file.GetCellType(p.Name, name) // it fails only where reading the cell has
	return kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber
}

// position is a cell's row and column, from 1.
type position struct{ line, column int }

func (p position) String() string {
	name, _ := excelize.CoordinatesToCellName(p.column, p.line)
	return name
}
