//go:build ignore

// Generate writes workshop.xlsx, a week's orders in an invented machine shop. In this folder, run
//
//	go run generate.go
package main

import (
	"cmp"
	"fmt"
	"log"
	"time"

	"github.com/xuri/excelize/v2"
)

// step is one line of a routing. Times are in minutes.
type step struct {
	name, machines string
	setup, cycle   float64
	wait           int // before the next step: cooling, drying
}

const (
	lathes = "Lathe 1, Lathe 2"
	mills  = "Mill 1, Mill 2"
)

var routings = map[string][]step{
	"Shaft": {
		{"Cut", "Saw", 10, 2, 0}, {"Turn", lathes, 30, 9, 0}, {"Keyway", mills, 25, 4, 0},
		{"Harden", "Furnace", 180, 0, 120}, {"Grind", "Grinder", 20, 6, 0}, {"Inspect", "Inspection", 10, 1, 0},
	},
	"Flange": {
		{"Cut", "Saw", 10, 3, 0}, {"Turn", lathes, 30, 7, 0}, {"Drill", "Drill, Mill 2", 20, 4, 0},
		{"Paint", "Paint booth", 15, 2, 90}, {"Inspect", "Inspection", 10, 1, 0},
	},
	"Housing": {
		{"Rough mill", mills, 45, 16, 0}, {"Relieve stress", "Furnace", 150, 0, 60}, {"Finish mill", "Mill 1", 30, 11, 0},
		{"Tap", "Drill", 20, 7, 0}, {"Paint", "Paint booth", 15, 5, 90}, {"Inspect", "Inspection", 15, 5, 0},
	},
	"Bracket": {
		{"Cut", "Saw", 10, 1.5, 0}, {"Mill", mills, 25, 3, 0}, {"Drill", "Drill", 15, 2, 0}, {"Paint", "Paint booth", 15, 1, 90},
	},
	"Bushing": {
		{"Cut", "Saw", 10, 0.5, 0}, {"Turn", lathes, 25, 3, 0}, {"Grind", "Grinder", 20, 2, 0}, {"Plate", "Plater", 240, 0, 0},
		{"Inspect", "Inspection", 10, 0.5, 0},
	},
}

// at returns a time in the plan's week, whose day 1 is Monday.
func at(day, hour int) time.Time { return time.Date(2027, time.March, day, hour, 0, 0, 0, time.UTC) }

var orders = []struct {
	number           int
	part, colour     string
	quantity, weight int
	release          any // when the material arrives
	due              time.Time
}{
	{411, "Shaft", "", 30, 3, nil, at(2, 12)},
	{412, "Flange", "Grey", 36, 1, nil, at(2, 10)},
	{413, "Housing", "Blue", 16, 2, nil, at(2, 18)},
	{414, "Bracket", "Yellow", 60, 1, nil, at(1, 20)},
	{415, "Bushing", "", 80, 2, nil, at(1, 20)},
	{416, "Shaft", "", 40, 1, nil, at(3, 12)},
	{417, "Flange", "Blue", 48, 2, nil, at(2, 16)},
	{418, "Housing", "Grey", 20, 1, at(1, 12), at(3, 16)},
	{419, "Bracket", "Grey", 50, 1, nil, at(2, 14)},
	{420, "Bushing", "", 100, 1, nil, at(3, 12)},
	{421, "Shaft", "", 24, 2, at(1, 10), at(3, 10)},
	{422, "Flange", "Yellow", 30, 1, nil, at(3, 14)},
	{423, "Housing", "Blue", 12, 3, nil, at(2, 14)},
	{424, "Bracket", "Blue", 80, 1, at(2, 8), at(3, 18)},
	{425, "Bushing", "", 60, 1, nil, at(2, 20)},
}

type table struct {
	name string
	rows [][]any
}

func tables() []table {
	operations := [][]any{{"Job", "Step", "Operation", "Machine", "Setup (min)", "Cycle time (min)", "Family", "Lag (min)", "Can pause",
		"Operator", "Operator time (min)", "Material", "Quantity per piece"}}
	jobs := [][]any{{"Job", "Quantity", "Release", "Due", "Weight"}}
	for _, o := range orders {
		job := fmt.Sprintf("%s %d", o.part, o.number)
		jobs = append(jobs, []any{job, o.quantity, o.release, o.due, o.weight})
		for k, s := range routings[o.part] {
			var family, wait any
			pause := "yes"
			if s.wait > 0 { // a furnace run or a coat of paint cannot be left half done
				wait, pause = s.wait, "no"
			}
			var operator, attended, material, each any
			if s.name == "Rough mill" { // the castings are bought in
				material, each = "Casting", 1
			}
			switch s.machines {
			case "Paint booth":
				family = o.colour
			case "Furnace": // a run holds parts for one treatment
				family = s.name
			case "Inspection":
				operator = "Inspecting"
			case lathes, mills, "Mill 1": // they run on their own once they are set up
				operator, attended = "Setting", s.setup
			}
			operations = append(operations, []any{job, 10 * (k + 1), s.name, s.machines, s.setup, s.cycle, family, wait, pause, operator, attended, material, each})
		}
	}
	return []table{
		{"Operations", operations},
		{"Jobs", jobs},
		{"Machines", [][]any{
			{"Machine", "Batch capacity", "Parallel capacity", "Setter"},
			{"Saw"}, {"Lathe 1"}, {"Lathe 2"}, {"Mill 1"}, {"Mill 2"}, {"Drill"}, {"Furnace", 2}, {"Grinder"},
			{"Paint booth", nil, nil, "Setting"}, {"Inspection"}, {"Plater", nil, "unlimited"},
		}},
		{"People", [][]any{{"Person", "Skills"}, {"Early setter", "Setting"}, {"Late setter", "Setting, Inspecting"}, {"Inspector", "Inspecting"}}},
		{"Setups", [][]any{
			{"Machine", "From", "To", "Duration (min)"},
			{"Paint booth", "Grey", "Blue", 25}, {"Paint booth", "Grey", "Yellow", 45},
			{"Paint booth", "Blue", "Grey", 35}, {"Paint booth", "Blue", "Yellow", 60},
			{"Paint booth", "Yellow", "Grey", 20}, {"Paint booth", "Yellow", "Blue", 20},
		}},
		{"Shifts", [][]any{
			{"Machine", "Days", "Start", "End"},
			{"Lathe 1, Lathe 2, Mill 1, Mill 2, Drill, Grinder, Inspection", "Mon-Fri", "06:00", "22:00"},
			{"Saw, Early setter", "Mon-Fri", "06:00", "14:00"},
			{"Inspector", "Mon-Fri", "08:00", "16:00"},
			{"Late setter", "Mon-Fri", "14:00", "22:00"},
			{"Paint booth", "Mon-Fri", "08:00", "20:00"},
		}},
		{"Downtime", [][]any{{"Machine", "Start", "End"}, {"Mill 2", at(2, 10), at(2, 14)}}},
		{"Stock", [][]any{{"Material", "Quantity", "Available"}, {"Casting", 30}, {"Casting", 20, at(2, 8)}}},
		{"Plan", [][]any{{"Setting", "Value"}, {"Name", "Machine shop, week 9"}, {"Origin", at(1, 6)}}},
	}
}

func write(book *excelize.File, t table) error {
	_, sheetErr := book.NewSheet(t.name)
	header, headerErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	date, dateErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("ddd yyyy-mm-dd hh:mm")})
	err := cmp.Or(sheetErr, headerErr, dateErr, book.SetRowStyle(t.name, 1, 1, header))
	widths := map[string]int{}
	for line, row := range t.rows {
		for i, value := range row {
			column := string(rune('A' + i))
			cell := fmt.Sprint(column, line+1)
			err = cmp.Or(err, book.SetCellValue(t.name, cell, value))
			if widths[column] = max(widths[column], len(fmt.Sprint(value))); line > 0 {
				if _, ok := value.(time.Time); ok {
					err = cmp.Or(err, book.SetCellStyle(t.name, cell, cell, date))
				}
			}
		}
	}
	for i := range t.rows[0] {
		column := string(rune('A' + i))
		err = cmp.Or(err, book.SetColWidth(t.name, column, column, float64(widths[column]+3)))
	}
	return cmp.Or(err, book.SetPanes(t.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

func main() {
	book := excelize.NewFile()
	err := book.SetSheetName("Sheet1", "Operations")
	for _, t := range tables() {
		err = cmp.Or(err, write(book, t))
	}
	if err = cmp.Or(err, book.SaveAs("workshop.xlsx")); err != nil {
		log.Fatal(err)
	}
}
