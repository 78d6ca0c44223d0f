package xlsx

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

type styles struct{ header, minutes, seconds int }

// Write implements sheet.Codec.
func (codec) Write(w io.Writer, sheets []sheet.Sheet) error {
	file := excelize.NewFile()
	defer file.Close()
	var s styles
	for _, style := range []struct {
		id *int
		excelize.Style
	}{
		{&s.header, excelize.Style{Font: &excelize.Font{Bold: true}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE5EE"}}}},
		{&s.minutes, excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")}},
		{&s.seconds, excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")}},
	} {
		var err error
		if *style.id, err = file.NewStyle(&style.Style); err != nil {
			return err
		}
	}
	if err := file.SetSheetName(file.GetSheetName(0), sheets[0].Name); err != nil {
		return err
	}
	for _, table := range sheets {
		if err := writeSheet(file, table, s); err != nil {
			return err
		}
	}
	return file.Write(w)
}

// measure returns the width of each column, and refuses what a sheet cannot hold.
func measure(table sheet.Sheet) (widths []int, err error) {
	for row := range table.Rows {
		if row.Line > excelize.TotalRows {
			return nil, fmt.Errorf("%w: a sheet holds at most %d rows: write .csv or .json", jobshop.ErrUnsupported, excelize.TotalRows)
		}
		for i, cell := range row.Cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			if len(cell.Text) > excelize.TotalCellChars {
				return nil, fmt.Errorf("%w: a name is too long for a cell: write .csv or .json", jobshop.ErrUnsupported)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell.Text))
		}
	}
	return widths, nil
}

func writeSheet(file *excelize.File, table sheet.Sheet, s styles) error {
	widths, err := measure(table)
	if err != nil {
		return err
	}
	if _, err := file.NewSheet(table.Name); err != nil {
		return err
	}
	stream, err := file.NewStreamWriter(table.Name)
	if err != nil {
		return err
	}
	for i, width := range widths {
		if err := stream.SetColWidth(i+1, i+1, float64(min(width, 50)+3)); err != nil {
			return err
		}
	}
	if err := stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	var values []any
	for row := range table.Rows {
		values = values[:0]
		for _, cell := range row.Cells {
			if row.Line == 1 {
				values = append(values, excelize.Cell{StyleID: s.header, Value: cell.Text})
			} else {
				values = append(values, s.value(cell))
			}
		}
		if err := stream.SetRow("A"+strconv.Itoa(row.Line), values); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// value returns what excelize stores for a cell. It stores a string as text, never as a formula,
// and so does this with a number that has more digits than a spreadsheet keeps.
func (s styles) value(cell sheet.Cell) any {
	switch cell.Kind {
	case sheet.Number:
		if number, err := strconv.ParseFloat(cell.Text, 64); err == nil && len(strings.Replace(cell.Text, ".", "", 1)) <= digits {
			return number
		}
	case sheet.Date:
		if date, err := time.Parse("2006-01-02 15:04", cell.Text); err == nil {
			return excelize.Cell{StyleID: s.minutes, Value: serial(date)}
		}
		if date, err := time.Parse(time.DateTime, cell.Text); err == nil {
			return excelize.Cell{StyleID: s.seconds, Value: serial(date)}
		}
	}
	if cell.Text == "" {
		return nil
	}
	return cell.Text
}
