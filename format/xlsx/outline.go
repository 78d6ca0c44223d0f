package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// maxCells bounds the cells of a workbook, counting the empty ones to the left of a value.
const maxCells = 20_000_000

// outline is what excelize's streaming reader leaves out: which cells are numbers, their styles,
// and which are merged. Its other reader builds every cell of a sheet, at hundreds of bytes each.
type outline struct {
	rows     map[int][]trait // by line, up to the last cell that has a value
	lastLine int
	merged   []span
}

type trait struct {
	style       uint16
	number      bool
	unevaluated bool
}

// span is cells of one column that are merged, from 1.
type span struct{ column, first, last int }

type sheetPart struct {
	name, path string
	hidden     bool
}

func openPart(archive *zip.Reader, name string) (io.ReadCloser, error) {
	for _, f := range archive.File {
		if strings.EqualFold(strings.ReplaceAll(f.Name, `\`, "/"), name) {
			return f.Open()
		}
	}
	return nil, fmt.Errorf("it has no part %q", name)
}

func decodePart(archive *zip.Reader, name string, into any) error {
	part, err := openPart(archive, name)
	if err != nil {
		return err
	}
	defer part.Close()
	return xml.NewDecoder(io.LimitReader(part, 4<<20)).Decode(into)
}

// sheetParts lists the worksheets.
func sheetParts(archive *zip.Reader) (parts []sheetPart, err error) {
	var book struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(decodePart(archive, "xl/workbook.xml", &book), decodePart(archive, "xl/_rels/workbook.xml.rels", &links)); err != nil {
		return nil, fmt.Errorf("this archive is no xlsx workbook (%w): save it as .xlsx or .csv", err)
	}
	targets := map[string]string{}
	for _, link := range links.All {
		if target, absolute := strings.CutPrefix(link.Target, "/"); strings.HasSuffix(link.Type, "/worksheet") && absolute {
			targets[link.ID] = target
		} else if strings.HasSuffix(link.Type, "/worksheet") {
			targets[link.ID] = path.Join("xl", target)
		}
	}
	for _, s := range book.Sheets {
		if target, ok := targets[s.Link]; ok {
			if slices.ContainsFunc(parts, func(p sheetPart) bool { return p.path == target }) {
				return nil, damaged("two sheets share one part")
			}
			parts = append(parts, sheetPart{s.Name, target, s.State != "" && s.State != "visible"})
		}
	}
	return parts, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// readOutline takes the cells that it finds from a budget.
func readOutline(archive *zip.Reader, name string, budget *int) (*outline, error) {
	part, err := openPart(archive, name)
	if err != nil {
		return nil, damaged(err)
	}
	defer part.Close()
	s := scanner{outline: &outline{rows: map[int][]trait{}}, budget: budget}
	for decoder := xml.NewDecoder(part); ; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return s.outline, nil
		} else if err != nil {
			return nil, damaged(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = s.open(t)
		case xml.CharData:
			s.valued = s.valued || s.inside == "v" || s.inside == "t"
		case xml.EndElement:
			if s.inside = ""; t.Name.Local == "c" {
				err = s.closeCell()
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

type scanner struct {
	*outline
	budget       *int
	line, column int
	inside       string // the element whose text comes next

	// Of the current cell.
	kind, style    string
	formula        bool
	stored, valued bool // it has an element for a value, and that is not empty
}

func (s *scanner) open(e xml.StartElement) (err error) {
	switch s.inside = e.Name.Local; s.inside {
	case "row":
		if s.line, s.column = s.line+1, 0; attribute(e, "r") != "" {
			s.line, _ = strconv.Atoi(attribute(e, "r"))
		}
		if s.line <= s.lastLine || s.line > excelize.TotalRows {
			return damaged("a row is out of order")
		}
	case "c":
		if s.column++; attribute(e, "r") != "" {
			s.column, _, err = excelize.CellNameToCoordinates(attribute(e, "r"))
		}
		if err != nil || s.column > excelize.MaxColumns {
			return damaged("a cell is out of range")
		}
		s.kind, s.style, s.formula, s.stored, s.valued = attribute(e, "t"), attribute(e, "s"), false, false, false
	case "v":
		s.stored = true
	case "f":
		s.formula = true
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(e, "ref"), ":")
		column, first, err := excelize.CellNameToCoordinates(from)
		if _, last, lastErr := excelize.CellNameToCoordinates(to); err == nil && lastErr == nil && last > first {
			s.merged = append(s.merged, span{column, first, last})
			return s.spend(last - first)
		}
	}
	return nil
}

func (s *scanner) closeCell() error {
	unevaluated := s.formula && !s.valued && (s.kind != "str" || !s.stored) // a formula's text may be empty
	if !s.valued && !unevaluated || s.column < 1 {
		return nil
	}
	row := s.rows[s.line]
	if more := s.column - len(row); more > 0 {
		if err := s.spend(more); err != nil {
			return err
		}
		row = append(row, make([]trait, more)...)
	}
	style, _ := strconv.ParseUint(s.style, 10, 16)
	row[s.column-1] = trait{uint16(style), s.kind == "" || s.kind == "n", unevaluated}
	s.rows[s.line], s.lastLine = row, s.line
	return nil
}

func (s *scanner) spend(cells int) error {
	if *s.budget -= cells; *s.budget < 0 {
		return fmt.Errorf("the workbook exceeds the limit of %d cells", maxCells)
	}
	return nil
}

// fillMerged repeats a merged cell in each of its rows that has other values.
func (o *outline) fillMerged(rows []sheet.Row) {
	for _, s := range o.merged {
		i, found := slices.BinarySearchFunc(rows, s.first, func(row sheet.Row, line int) int { return cmp.Compare(row.Line, line) })
		if !found || s.column > len(rows[i].Cells) {
			continue
		}
		value := rows[i].Cells[s.column-1]
		for i++; i < len(rows) && rows[i].Line <= s.last; i++ {
			if cells := rows[i].Cells; s.column <= len(cells) {
				cells[s.column-1] = value
			} else if s.column <= len(cells)+100 {
				rows[i].Cells = append(append(cells, make([]sheet.Cell, s.column-1-len(cells))...), value)
			}
		}
	}
}
