package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// infer recognises by their cells the tables whose headers are the planner's own names. It may
// instead find that a table only looks like one of them, and say so.
func (t *Table) infer(first bool, c *option.Set) (bool, error) {
	switch t.Kind {
	case field.Operations:
		return t.inferMachines()
	case field.Setups:
		return t.inferFamilies(), nil
	case field.Shifts:
		return t.inferHours(c), nil
	case field.Downtime:
		return t.inferDays(first), nil
	}
	return false, nil
}

// inferMachines looks for a column of durations for each machine. A column without gaps could be anything.
func (t *Table) inferMachines() (bool, error) {
	if !t.Has(field.Job) || t.Has(field.Machine) || t.Has(field.Duration) || t.Has(field.Cycle) {
		return false, nil
	}
	numbers, words, rows := make([]int, len(t.Headings)), make([]int, len(t.Headings)), 0
	for row := range t.Rows {
		if row.Line <= t.Header || IsBlank(row) || IsTotal(label.Tidy(row.Cells[Filled(row)[0]].Text)) {
			continue
		}
		rows++
		for i, cell := range row.Cells[:min(len(row.Cells), len(t.Headings))] {
			if text := label.Tidy(cell.Text); label.IsNone(text) || strings.EqualFold(text, "x") {
				continue
			} else if IsValue(cell) && cell.Kind != sheet.Date {
				numbers[i]++
			} else {
				words[i]++
			}
		}
	}
	var names []string
	var stages []Stage
	full := false
	for i, h := range t.Headings {
		if !t.Taken[i] && h.Text != "" && numbers[i] > words[i] && !IsTotal(h.Text) {
			names, stages, full = append(names, h.Text), append(stages, Stage{-1, i}), full || numbers[i] == rows
		}
	}
	list := strings.Join(names, "|")
	switch {
	case len(stages) < 2:
		return false, nil
	case !t.Has(field.Step) && !t.Has(field.Operation):
		return false, report.Invalidf("if %s are machines, give --columns %s where a job visits them from left to right, or --columns %s where a row needs one of them",
			report.List(names), strconv.Quote("route="+list), strconv.Quote("duration="+list))
	case full:
		return false, report.Invalidf("if %s are machines, give --columns %s", report.List(names), strconv.Quote("duration="+list))
	}
	for _, s := range stages {
		t.Taken[s.Duration] = true
	}
	t.Stages = stages
	t.Remarks = append(t.Remarks, fmt.Sprintf("the columns %s are read as machines; --columns duration=NAME|NAME picks others", report.List(names)))
	return true, nil
}

// inferFamilies looks for a matrix whose first column has the same names as its header.
func (t *Table) inferFamilies() bool {
	for i := range min(len(t.Headings), 3) {
		if i != t.Column[field.Machine] && slices.ContainsFunc(t.below, func(row sheet.Row) bool {
			return i < len(row.Cells) && t.headed(label.Tidy(row.Cells[i].Text)) > i
		}) {
			t.Drop(field.Duration)
			t.Drop(field.Setup)
			t.Take(field.From, i)
			t.Transposed = t.Headings[i].Key == "tofrom" || t.Headings[i].Key == "nachvon"
			return true
		}
	}
	return false
}

var dayText = regexp.MustCompile(`\d{1,4}[-./] ?\d{1,2}[-./] ?\d{1,4}|\d\S* \pL{3,}\.?,? 20\d\d|\pL{3}\.? \d\d?\pL*,? 20\d\d|\d-\pL{3}-\d\d|^20\d{6}$`)

func dayColumns(cells []sheet.Cell) (columns []int) {
	for i, cell := range cells {
		if cell.Kind == sheet.Date || dayText.MatchString(cell.Text) {
			columns = append(columns, i)
		}
	}
	return columns
}

// inferDays looks for a list of days, under any header or none.
func (t *Table) inferDays(first bool) bool {
	if t.Has(field.Start) || t.Has(field.End) {
		return false
	}
	if own := dayColumns(t.header.Cells); len(own) == 1 && first && (len(t.below) == 0 || slices.Equal(own, dayColumns(t.below[0].Cells))) {
		*t = *newTable(t.Grid, t.Kind, sheet.Row{Line: t.Header - 1, Cells: make([]sheet.Cell, len(t.Headings))}, nil)
		t.Take(field.Date, own[0])
	} else if len(t.below) > 0 && len(own) == 0 {
		if days := dayColumns(t.below[0].Cells); len(days) == 1 && days[0] < len(t.Headings) {
			t.Take(field.Date, days[0])
		}
	}
	return t.Has(field.Date)
}
