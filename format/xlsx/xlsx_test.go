package xlsx_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/format/internal/formattest"
	"github.com/jobshop/jobshop/format/xlsx"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

type (
	rows [][]any
	page struct {
		name string
		rows rows
	}
	// styled is a number with a built-in format, by its id, or with a format code.
	styled struct {
		value  float64
		format any
	}
	formula string
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func build(t testing.TB, edit func(*excelize.File) error, pages ...page) []byte {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	must(t, f.SetSheetName("Sheet1", pages[0].name))
	for _, p := range pages {
		_, err := f.NewSheet(p.name)
		must(t, err)
		for line, row := range p.rows {
			for column, value := range row {
				cell := fmt.Sprint(string(rune('A'+column)), line+1)
				switch v := value.(type) {
				case formula:
					must(t, f.SetCellFormula(p.name, cell, string(v)))
				case styled:
					style := &excelize.Style{}
					if style.NumFmt, _ = v.format.(int); style.NumFmt == 0 {
						style.CustomNumFmt = new(fmt.Sprint(v.format))
					}
					id, err := f.NewStyle(style)
					must(t, err)
					must(t, f.SetCellValue(p.name, cell, v.value))
					must(t, f.SetCellStyle(p.name, cell, cell, id))
				default:
					must(t, f.SetCellValue(p.name, cell, v))
				}
			}
		}
	}
	if edit != nil {
		must(t, edit(f))
	}
	data, err := f.WriteToBuffer()
	must(t, err)
	return data.Bytes()
}

func read(data []byte, options ...format.Option) (*jobshop.Shop, error) {
	return format.Read(bytes.NewReader(data), append(options, xlsx.Workbooks(), format.WithFlagNames())...)
}

var header = []any{"Job", "Step", "Machine", "Duration (h)", "Due"}

func TestWorkbooks(t *testing.T) {
	one, minSec := rows{header, {"A", 1, "saw", 2}}, []any{"Job", "Step", "Machine", "Duration (mm:ss)"}
	for _, c := range []struct {
		name, want, note string
		pages            []page
		edit             func(*excelize.File) error
		option           format.Option
	}{
		{name: "numbers", want: "7: saw=1.125, saw=0.3, saw=2.5, saw=1.25, saw=96", pages: []page{{"S", rows{header, {7, 1, "saw", 1.125},
			{"7", "2", "saw", 0.30000000000000004}, {7, 3, "saw", "2,5\u00a0"}, {7, 4, "saw", styled{1.25, 1}}, {7, 5, "saw", styled{4, `0.0 "days"`}}}}}},
		{name: "times", want: "A: saw=1.5, saw=30", pages: []page{{"S", rows{header, {"A", 1, "saw", styled{0.0625, 20}}, {"A", 2, "saw", styled{1.25, "[h]:mm"}}}}}},
		{name: "dates", want: "A due 2.5: saw=1\nB due 16: saw=1", note: "end of that day", option: format.WithOrigin(formattest.Monday),
			pages: []page{{"S", rows{header, {"A", 1, "saw", 1, styled{46447.4375, 14}}, {"B", 1, "saw", 1, styled{46447, "[$-407]dd.mm.yyyy"}}}}}},
		{name: "dates from 1904", want: "A due 2.5: saw=1", option: format.WithOrigin(formattest.Monday),
			pages: []page{{"S", rows{header, {"A", 1, "saw", 1, styled{46447.4375 - 1462, 22}}}}},
			edit: func(f *excelize.File) error {
				return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
			}},
		{name: "merged cells", want: "A: saw=1, saw=2", pages: []page{{"S", rows{{"Week 9"}, {}, header, {"A", 1, "saw", 1}, {"A", 2, nil, 2}}}},
			edit: func(f *excelize.File) error { return f.MergeCell("S", "C4", "C5") }},
		{name: "cover sheet", want: "A: saw=2", note: `sheets not used: "Cover"`, pages: []page{{"Cover", rows{{"Week", 9}}}, {"Jobs", one}}},
		{name: "hidden copy", want: "A: saw=2", note: `"Old"`, pages: []page{{"New", one}, {"Old", one}},
			edit: func(f *excelize.File) error { return f.SetSheetVisible("Old", false) }},
		{name: "sheet given", want: "B: saw=3", note: `"X"`, option: format.WithSheet("y"), pages: []page{{"X", one}, {"Y", rows{header, {"B", 1, "saw", 3}}}}},
		{name: "jobs under any name", want: "A due 5: saw=2", note: "table of jobs", pages: []page{{"S", one}, {"Tabelle2", rows{{"Job", "Due"}, {"A", 5}}}}},
		{name: "shifts as times", want: "saw every 168 0-8\nA: saw=2", pages: []page{{"S", one},
			{"Shifts", rows{{"Days", "From", "To"}, {"Monday", styled{1. / 3, 20}, styled{2. / 3, 18}}}}, {"Plan", rows{{"Origin", formattest.Monday}}}}},
		{name: "orders and routings", want: "A1: saw=6 as Hinge", note: "takes the operations", pages: []page{
			{"Demand", rows{{"Order", "Item", "Qty"}, {"A1", "Hinge", 3}}}, {"Routings", rows{{"Item", "Step", "Machine", "Time per piece"}, {"Hinge", 10, "saw", 2}}}}},
		{name: "people and their roster", want: "ines once 0-8\nA: saw=2+ines", option: format.WithOrigin(formattest.Monday), pages: []page{
			{"S", rows{{"Job", "Step", "Machine", "Hours", "Skill"}, {"A", 1, "saw", 2, "sawing"}}}, {"Staff", rows{{"Name", "Skill"}, {"ines", "sawing"}}},
			{"Roster", rows{{"Name", "Date", "Start", "End"}, {"ines", styled{46447, 14}, styled{1. / 3, 20}, styled{2. / 3, 20}}}}}},
		{name: "a roster of others", want: "error: cell A2 … --skip-sheet Roster", option: format.WithOrigin(formattest.Monday), pages: []page{
			{"S", one}, {"Roster", rows{{"Name", "Date", "Start", "End"}, {"ines", "2027-03-01", "8:00", "16:00"}}}}},
		{name: "holidays beside downtime", want: "saw down 1-2 down 16-40\nA: saw=2", option: format.WithOrigin(formattest.Monday), pages: []page{
			{"S", one}, {"Holidays", rows{{"Day"}, {styled{46448, 14}}}}, {"Downtime", rows{{"Start", "End"}, {1, 2}}}}},
		{name: "strict", want: `error: cell E2 … "many"`, pages: []page{
			{"S", rows{{"Job", "Step", "Machine", "Hours", "Lots"}, {"A", 1, "saw", 2, "many"}}}, {"Plan", rows{{"Strict", "yes"}}}}},
		{name: "bare matrices", want: "J1 due 9: 2=3, 1=4\nJ2 due 8: 1=5", pages: []page{
			{"Times", rows{{3, 4}, {5}}}, {"Machines", rows{{2, 1}, {1}}}, {"Due dates", rows{{"Due"}, {9}, {8}}}}},
		{name: "numbered matrices", want: "1: 2=3, 1=4", pages: []page{
			{"Processing times", rows{{"Job", 1, 2}, {1, 3, 4}}}, {"Machine sequence", rows{{"Job", 1, 2}, {1, 2, 1}}}}},
		{name: "formulas", want: "A due 6: saw=3", note: `sheet "S": cell D2: formulas`, pages: []page{{"S", rows{header, {"A", 1, "saw", formula("B2*3"), formula("D2*2")}}}}},
		{name: "a due date that is looked up", want: "A: saw=1\nB due 9: saw=1", note: "formulas", pages: []page{
			{"S", rows{header, {"A", 1, "saw", 1, formula("VLOOKUP(A2,Help!A:B,2,0)")}, {"B", 1, "saw", 1, formula("VLOOKUP(A3,Help!A:B,2,0)")}}}, {"Help", rows{{"A"}, {"B", 9}}}}},
		{name: "minutes typed as hours", want: "A: saw=3, saw=25.5, saw=1.5", option: format.WithUnit(time.Minute),
			pages: []page{{"S", rows{minSec, {"A", 1, "saw", styled{0.125, 20}}, {"A", 2, "saw", styled{1.0625, 46}}, {"A", 3, "saw", styled{1.5 / 1440, 45}}}}}},
		{name: "true minutes", want: "A: saw=180", option: format.WithUnit(time.Minute), pages: []page{{"S", rows{minSec, {"A", 1, "saw", styled{0.125, "[mm]:ss"}}}}}},
		{name: "merged across machines", want: "A: M1=5|M2=5", note: "merged", pages: []page{{"S", rows{{"Job", "Step", "M1", "M2"}, {"A", 1, 5}}}},
			edit: func(f *excelize.File) error { return f.MergeCell("S", "C2", "D2") }},
		{name: "hidden row", want: "A: saw=2", note: `sheet "S": line 2: hidden rows`, pages: []page{{"S", one}},
			edit: func(f *excelize.File) error { return f.SetRowVisible("S", 2, false) }},
		{name: "hidden table", want: "A due 5: saw=2", note: `sheet "Jobs": this sheet is hidden`, pages: []page{{"S", one}, {"Jobs", rows{{"Job", "Due"}, {"A", 5}}}},
			edit: func(f *excelize.File) error { return f.SetSheetVisible("Jobs", false) }},

		{name: "minutes or hours", want: "error: cell D2 … mm:ss … 3m0s or 3h0m0s", pages: []page{{"S", rows{minSec, {"A", 1, "saw", styled{0.125, 21}}}}}},
		{name: "an error as a name", want: "error: cell C2 … #ÜBERLAUF!", pages: []page{{"S", rows{header, {"A", 1, "#ÜBERLAUF!", 1}}}}},
		{name: "which sheet", want: `error: "X" … "Y" … --sheet`, pages: []page{{"X", one}, {"Y", one}}},
		{name: "no such sheet", want: `error: --sheet "Z" … "X"`, option: format.WithSheet("Z"), pages: []page{{"X", one}}},
		{name: "ambiguous text", want: `error: sheet "S", line 2, column 4 (cell D2) … --decimal`, pages: []page{{"S", rows{header, {"A", 1, "saw", "1.250"}}}}},
		{name: "formula without a value", want: "error: cell E2 … formula", pages: []page{{"S", rows{header, {"A", 1, "saw", 1, formula("OWN(D2,2)")}}}}},
		{name: "matrices disagree", want: `error: sheet "Machines", line 1, column 2 … machine is missing`, pages: []page{{"Times", rows{{3, 4}, {1, 2}}}, {"Machines", rows{{2}, {1}}}}},
		{name: "empty", want: "error: no rows", pages: []page{{"S", nil}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var notes string
			shop, err := read(build(t, c.edit, c.pages...), c.option, format.WithNotes(func(note string) { notes += note }))
			if words, fails := strings.CutPrefix(c.want, "error: "); fails {
				formattest.WantError(t, err, strings.Split(words, " … ")...)
				return
			}
			must(t, err)
			if got := formattest.Describe(shop); got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("got\n%s\nwith notes %q", got, notes)
			}
		})
	}
}

func TestWideFT10(t *testing.T) {
	ft10, err := format.ReadFile(testkit.Shared(t, "instances/jsp/ft10.txt"))
	must(t, err)
	steps := []any{nil}
	for k := range 10 {
		steps = append(steps, fmt.Sprint("O", k+1))
	}
	times, routes, dues := rows{steps}, rows{steps}, rows{{nil, "Priority", "Due date"}}
	for j := range 10 {
		job := ft10.Job(j)
		durations, machines := []any{job.Name}, []any{job.Name + "\u00a0"}
		for _, op := range job.Operations {
			durations, machines = append(durations, fmt.Sprint("\u00a0", op.Modes[0].Duration)), append(machines, op.Modes[0].Machine+1)
		}
		times, routes, dues = append(times, durations), append(routes, machines), append(dues, []any{job.Name, j + 2, strconv.Itoa(900 + j)})
	}
	shop, err := read(build(t, nil, page{"Processing Time", times}, page{"Machines Sequence", routes}, page{"Priority and Due date", dues}), format.WithPriority(format.LargerFirst))
	must(t, err)
	for j := range 10 {
		want := ft10.Job(j)
		want.Due, want.Weight = new(int64(900+j)), new(int64(j+2))
		if diff := cmp.Diff(want, shop.Job(j)); diff != "" {
			t.Fatal(diff)
		}
	}
	result, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithTarget(930), jobshop.WithEvaluationLimit(20_000_000))
	if err != nil || result.Cost != 930 {
		t.Errorf("makespan %d (%v)", result.Cost, err)
	}
}

func TestRoundTrip(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		config, schedule := jobshoptest.Config{With: anyplan.Planned}, rapid.Bool().Draw(t, "schedule")
		if schedule {
			config.Without = jobshoptest.HardLimits
		}
		shop := formattest.Shops(config).Filter(func(s *jobshop.Shop) bool { return !formattest.RepeatsMachine(s) }).Draw(t, "shop")
		if schedule {
			formattest.RoundTripSchedule(t, shop, format.XLSX, xlsx.Workbooks())
		} else if back := formattest.RoundTrip(t, shop, format.XLSX, xlsx.Workbooks()); back.Name() != shop.Name() {
			t.Fatalf("the name is %q", back.Name())
		}
	})
}

func TestScheduleWorkbook(t *testing.T) {
	shop, err := format.Read(strings.NewReader("job,step,machine,minutes,due\n=1+1,1,saw,30,20\n=1+1,2,drill,15,\nB,1,saw,10,60\n"), format.WithOrigin(formattest.Monday))
	must(t, err)
	var file bytes.Buffer
	must(t, format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: formattest.Schedule(t, shop)}}, format.XLSX, xlsx.Workbooks()))
	f, err := excelize.OpenReader(&file)
	must(t, err)
	defer f.Close()
	for name, want := range map[string]string{
		"Operations": "[[Job Step Machine Start End] [=1+1 1 saw 08:00 08:30] [=1+1 2 drill 08:30 08:45] [B 1 saw 08:30 08:40]]",
		"Work list":  "[[Machine Start End Job Step Working time (min) Due Status Actual start Actual end Remaining (min) Quantity done] [saw 08:00 08:30 =1+1 1 30 08:20] [saw 08:30 08:40 B 1 10 09:00] [drill 08:30 08:45 =1+1 2 15 08:20]]",
		"Jobs":       "[[Job Start Completion Due Lateness (min) Status] [=1+1 08:00 08:45 08:20 25 late] [B 08:30 08:40 09:00 -20 on time]]",
	} {
		cells, err := f.GetRows(name)
		if got := strings.ReplaceAll(fmt.Sprint(cells), "2027-03-01 ", ""); got != want || err != nil {
			t.Errorf("%s: got %s (%v)", name, got, err)
		}
	}
	if got, err := f.GetCellFormula("Operations", "A2"); got != "" || err != nil {
		t.Errorf("a name became the formula %q (%v)", got, err)
	}
}

func TestWorkListGoesOnTheWall(t *testing.T) {
	var file bytes.Buffer
	schedule := formattest.WallSchedule(t)
	must(t, format.WriteSchedule(&file, format.Document{Result: jobshop.Result{Schedule: schedule}}, format.XLSX, xlsx.Workbooks()))
	f, err := excelize.OpenReader(bytes.NewReader(file.Bytes()))
	must(t, err)
	defer f.Close()
	cells, err := f.GetRows("Work list")
	must(t, err)
	var lines []string
	for _, row := range cells {
		lines = append(lines, strings.ReplaceAll(strings.Join(row, ","), "2027-03-", ""))
	}
	if diff := cmp.Diff([]string{
		"Machine,Setup start,Start,End,Job,Step,Setup before (h),Working time (h),Due,Customer,Own End date,Drawing,Status,Actual start,Actual end,Remaining (h),Quantity done",
		"saw,,01 08:00,01 15:00,Gate,1,,7,01 14:00,=Acme,soon,D-1",
		"saw,01 15:00,02 09:00,03 10:00,Rail,Op 10,2,9",
		"paint,,01 15:00,01 16:00,Gate,0020,,1,01 14:00,=Acme; Bolt,soon",
	}, lines); diff != "" {
		t.Error(diff)
	}

	archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	must(t, err)
	for part, wanted := range map[string][]string{
		"xl/workbook.xml":          {`localSheetId="1" name="_xlnm.Print_Titles">&#39;Work list&#39;!$1:$1`},
		"xl/worksheets/sheet2.xml": {`<autoFilter ref="$A$1:$Q$4"`, `state="frozen"`, `fitToPage="true"`, `fitToHeight="0" fitToWidth="1"`, `manualBreakCount="1"><brk id="3"`},
	} {
		text, err := fs.ReadFile(archive, part)
		must(t, err)
		for _, want := range wanted {
			if !bytes.Contains(text, []byte(want)) || bytes.Contains(text, []byte("<f>")) {
				t.Errorf("%s lacks %s, or has a formula", part, want)
			}
		}
	}

	// The work list is enough to read the schedule from.
	must(t, f.DeleteSheet("Operations"))
	alone, err := f.WriteToBuffer()
	must(t, err)
	for _, data := range []*bytes.Buffer{&file, alone} {
		doc, err := format.ReadSchedule(data, schedule.Shop(), xlsx.Workbooks(), format.WithNotes(func(note string) { t.Error(note) }))
		must(t, err)
		if diff := cmp.Diff(formattest.Slots(schedule), formattest.Slots(doc.Schedule)); diff != "" {
			t.Error(diff)
		}
	}
}

// The workbooks in testdata/v1 hold the same as the JSON files beside them. Never change them.
func TestVersion1Files(t *testing.T) {
	want, err := format.ReadFile("../testdata/v1/shop.json")
	must(t, err)
	shop, err := format.ReadFile("../testdata/v1/shop.xlsx", xlsx.Workbooks())
	must(t, err)
	wantDoc, err := format.ReadScheduleFile("../testdata/v1/schedule.json", want)
	must(t, err)
	doc, err := format.ReadScheduleFile("../testdata/v1/schedule.xlsx", shop, xlsx.Workbooks())
	must(t, err)
	if diff := formattest.Diff(want, shop) + cmp.Diff(formattest.Slots(wantDoc.Schedule), formattest.Slots(doc.Schedule)); diff != "" {
		t.Error(diff)
	}
}

func TestExampleWorkshopNeedsNoOption(t *testing.T) {
	shop, err := format.ReadFile("../../examples/workshop/workshop.xlsx", xlsx.Workbooks(), format.WithNotes(func(note string) { t.Error(note) }))
	must(t, err)
	if shop.NumOperations() != 78 || shop.Units().Unit != time.Minute || shop.Units().Origin.IsZero() {
		t.Errorf("%d operations in %+v", shop.NumOperations(), shop.Units())
	}
	formattest.RoundTrip(t, shop, format.XLSX, xlsx.Workbooks())
}

// withSheet returns a workbook whose first sheet has the given XML.
func withSheet(t testing.TB, workbook []byte, xml io.Reader) []byte {
	old, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	must(t, err)
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, part := range old.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			must(t, archive.Copy(part))
			continue
		}
		w, err := archive.Create(part.Name)
		must(t, err)
		_, err = io.Copy(w, xml)
		must(t, err)
	}
	must(t, archive.Close())
	return data.Bytes()
}

func TestLimits(t *testing.T) {
	var large bytes.Buffer
	archive := zip.NewWriter(&large)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: format.MaxBytes + 1})
	must(t, err)
	must(t, archive.Close())
	_, err = read(large.Bytes())
	formattest.WantError(t, err, "256 MiB")

	small := build(t, nil, page{"S", rows{header}})
	for word, xml := range map[string]string{
		"limit of 20000000 cells": strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 2000),
		"damaged":                 `<row r="2000000000"><c><v>1</v></c></row>`,
	} {
		_, err = read(withSheet(t, small, strings.NewReader(`<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>`+xml+"</sheetData></worksheet>")))
		formattest.WantError(t, err, word)
	}
	_, err = read(small[:len(small)/2])
	formattest.WantError(t, err, "damaged")
}

func FuzzWorkbook(f *testing.F) {
	f.Add(build(f, nil, page{"S", rows{header, {"A", 1, "saw", 2}}}))
	f.Add([]byte("PK\x03\x04"))
	f.Fuzz(func(t *testing.T, data []byte) { formattest.CheckRead(t, data, xlsx.Workbooks()) })
}

// FuzzSheet changes a sheet's XML, which the archive's checksums keep FuzzWorkbook from reaching.
func FuzzSheet(f *testing.F) {
	workbook := build(f, nil, page{"Times", rows{header, {styled{1, 22}, styled{1, 46}}}}, page{"Machines", rows{{1, 2}, {2, 1}}})
	f.Add(`<worksheet><sheetData><row r="1"><c t="s"><v>0</v></c><c t="s"><v>2</v></c><c t="s"><v>3</v></c><c t="s"><v>4</v></c></row>` +
		`<row><c t="inlineStr"><is><t>A</t></is></c><c r="B2"><v>1</v></c><c s="2"><f>1/8</f><v>0.125</v></c><c s="1"><v>46447.5</v></c></row>` +
		`</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells></worksheet>`)
	f.Add(`<worksheet><sheetData><row><c><v>3</v></c><c><v>4</v></c></row><row><c><v>5</v></c><c><v>6</v></c></row></sheetData></worksheet>`)
	f.Fuzz(func(t *testing.T, xml string) {
		data := withSheet(t, workbook, strings.NewReader(xml))
		formattest.CheckRead(t, data, xlsx.Workbooks(), format.WithOrigin(formattest.Monday), format.WithUnit(time.Hour))
	})
}

// BenchmarkRead reads 10,000 operations.
func BenchmarkRead(b *testing.B) {
	shop, err := jobshoptest.Classic(100, 100, 1)
	must(b, err)
	var file bytes.Buffer
	must(b, format.Write(&file, shop, format.XLSX, xlsx.Workbooks()))
	b.ReportAllocs()
	for b.Loop() {
		_, err := read(file.Bytes())
		must(b, err)
	}
}
