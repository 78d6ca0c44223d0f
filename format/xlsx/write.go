package xlsx

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/internal/kit/words"
)

type styles struct{ header, minutes, seconds, wrapped int }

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
		{&s.wrapped, excelize.Style{Alignment: &excelize.Alignment{WrapText: true}}},
	} {
		var err error
		if *style.id, err = file.NewStyle(&style.Style); err != nil {
			return err
		}
	}
	if err := file.SetSheetName(file.GetSheetName(0), sheets[0].Name); err != nil {
		return err
	}
	// All sheets are set up before any is filled, or excelize would read the full ones back in.
	shapes := make([]shape, len(sheets))
	for i, table := range sheets {
		var err error
		if shapes[i], err = shapeOf(table); err != nil {
			return err
		}
		if err := setUp(file, table, shapes[i]); err != nil {
			return err
		}
	}
	for i, table := range sheets {
		if err := writeRows(file, table, shapes[i], s); err != nil {
			return err
		}
	}
	return file.Write(w)
}

// shape is the room that a table takes.
type shape struct {
	widths []int // by column, in characters
	lines  int
	breaks []int // the lines that begin a printed page
}

const (
	widest    = 70   // characters; longer text is wrapped
	maxBreaks = 1023 // Excel refuses a sheet with many more
)

// shapeOf refuses what a sheet cannot hold.
func shapeOf(table sheet.Sheet) (s shape, err error) {
	group := ""
	for row := range table.Rows {
		if s.lines = row.Line; row.Line > excelize.TotalRows {
			return s, fmt.Errorf("%w: a sheet holds at most %d rows: write .csv or .json", jobshop.ErrUnsupported, excelize.TotalRows)
		}
		for i, cell := range row.Cells {
			if i == len(s.widths) {
				s.widths = append(s.widths, 0)
			}
			if len(cell.Text) > excelize.TotalCellChars {
				return s, fmt.Errorf("%w: a name is too long for a cell: write .csv or .json", jobshop.ErrUnsupported)
			}
			if len(cell.Text) > s.widths[i] {
				s.widths[i] = max(s.widths[i], min(words.Cells(cell.Text), widest))
			}
		}
		if table.Paged && row.Cells[0].Text != group {
			if group = row.Cells[0].Text; row.Line > 2 && len(s.breaks) < maxBreaks {
				s.breaks = append(s.breaks, row.Line)
			}
		}
	}
	return s, nil
}

// setUp adds a sheet with filters and hints. It prints as wide as one page, with its header on each.
func setUp(file *excelize.File, table sheet.Sheet, s shape) error {
	name := table.Name
	if _, err := file.NewSheet(name); err != nil {
		return err
	}
	const upright = 90 // the characters that fit across a page
	across, orientation := 0, "portrait"
	for _, w := range s.widths {
		if across += w + padding; across > upright {
			orientation = "landscape"
		}
	}
	err := cmp.Or(
		file.AutoFilter(name, "A1:"+position{s.lines, len(s.widths)}.String(), nil),
		file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		file.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: &orientation, FitToWidth: new(1), FitToHeight: new(0)}),
		file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{OddFooter: "&L&F: &A&C&P / &N&R&D &T"}),
		file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "'" + name + "'!$1:$1", Scope: name}),
	)
	for i, text := range table.Hints {
		hint := excelize.NewDataValidation(true)
		hint.SetSqref(position{1, i + 1}.String() + ":" + position{excelize.TotalRows, i + 1}.String())
		hint.SetInput("", text)
		err = cmp.Or(err, file.AddDataValidation(name, hint))
	}
	for _, line := range s.breaks {
		err = cmp.Or(err, file.InsertPageBreak(name, "A"+strconv.Itoa(line)))
	}
	return err
}

// padding leaves room in a header for the filter's button.
const padding = 4

func writeRows(file *excelize.File, table sheet.Sheet, size shape, s styles) error {
	stream, err := file.NewStreamWriter(table.Name)
	if err != nil {
		return err
	}
	for i, w := range slices.Backward(size.widths) { // excelize puts each before the last
		if err := stream.SetColWidth(i+1, i+1, float64(w+padding)); err != nil {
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
// and so does this with a number that has more digits than a spreadsheet keeps, and a date with
// an offset.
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
	switch {
	case cell.Text == "":
		return nil
	case len(cell.Text) > widest:
		return excelize.Cell{StyleID: s.wrapped, Value: cell.Text}
	}
	return cell.Text
}
