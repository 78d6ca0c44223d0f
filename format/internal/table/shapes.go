package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// matchStages recognises two wide shapes: pairs of columns like "Machine 1" and "Time 1", and a
// column of durations for each machine, like "M1" and "M2".
func (t *Table) matchStages() {
	var machines, durations []int
	numbered := true
	for i := range t.Headings {
		h := &t.Headings[i]
		switch plain, number := h.Unnumbered(); {
		case t.Taken[i] || h.Key == "":
		case field.Machine.Rank(plain) > field.Late:
			machines, numbered = append(machines, i), numbered && number != ""
		case field.Duration.Rank(plain) > field.Late:
			durations = append(durations, i)
		}
	}
	switch {
	case len(machines) < 2:
	case len(durations) == 0 && numbered:
		for _, m := range machines {
			t.Stages, t.Taken[m] = append(t.Stages, Stage{-1, m}), true
		}
	case len(durations) == len(machines) && (numbered || t.Headings[machines[0]].Key == t.Headings[machines[1]].Key):
		byNumber := func(a, b int) int {
			_, x := t.Headings[a].Unnumbered()
			_, y := t.Headings[b].Unnumbered()
			return label.CompareDigits(x, y)
		}
		slices.SortStableFunc(machines, byNumber)
		slices.SortStableFunc(durations, byNumber)
		for i, m := range machines {
			t.Stages, t.Taken[m], t.Taken[durations[i]] = append(t.Stages, Stage{m, durations[i]}), true, true
		}
	}
}

// showsRoute reports whether a column's header speaks of a route, and one of its first cells lists stops.
func (t *Table) showsRoute(column int) bool {
	return column >= 0 && t.Kind == field.Operations && t.Headings[column].IsRoute() && slices.ContainsFunc(t.below, func(row sheet.Row) bool {
		text := func(i int) string {
			if i < 0 || i >= len(row.Cells) {
				return ""
			}
			return lists.Flatten(row.Cells[i].Text)
		}
		return len(lists.Route(text(column), text(max(t.Column[field.Duration], t.Column[field.Cycle])))) > 1 || lists.TimedRoute(text(column)) != nil
	})
}

// infer recognises by their cells the tables whose headers are the planner's own names. It may
// instead find that a table only looks like one of them, and say so. The header may be the
// first row, and may be wider than the row above.
func (t *Table) infer(first, widest bool, c *option.Set) (bool, error) {
	switch t.Kind {
	case field.Operations:
		return t.inferMachines()
	case field.Setups, field.Travel:
		return widest && t.inferFamilies(), nil
	case field.Shifts:
		return t.inferHours(c), nil
	case field.Downtime:
		return t.inferDays(first) || t.inferHours(c), nil
	}
	return false, nil
}

// inferMachines looks for a column of durations for each machine. A column without gaps could be anything, and
// so could one with a few things that may be spoiled numbers, unless its header has a unit.
func (t *Table) inferMachines() (bool, error) {
	if !t.Has(field.Job) || t.Has(field.Machine) || t.TimeColumns() != nil && t.Stages == nil {
		return false, nil
	}
	numbers, words, rows := make([]int, len(t.Headings)), make([]int, len(t.Headings)), 0
	spoiled := make([]bool, len(t.Headings))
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
				spoiled[i] = spoiled[i] || text == "" || text[0] == '#' || strings.ContainsFunc(text, unicode.IsDigit)
			}
		}
	}
	var names []string
	var stages []Stage
	doubtful := false
	for i, h := range t.Headings {
		timed := numbers[i] > words[i] || h.Unit != 0 && words[i] > 0
		if !t.Taken[i] && h.Text != "" && !IsTotal(h.Text) && (timed || numbers[i] > 0 || spoiled[i] && words[i] < rows) {
			names, stages = append(names, h.Text), append(stages, Stage{-1, i})
			doubtful = doubtful || !timed || numbers[i] == rows
		}
	}
	list := strings.Join(names, "|")
	switch {
	case len(stages) < 2:
		return false, nil
	case !t.Has(field.Step) && !t.Has(field.Operation):
		return false, report.Invalidf("if %s are machines, give %s where a job visits them from left to right, or %s where a row needs one of them",
			report.List(names), t.Flag(field.Route, list), t.Flag(field.Duration, list))
	case doubtful:
		return false, report.Invalidf("if %s are machines, give %s", report.List(names), t.Flag(field.Duration, list))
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
		if i != t.Column[field.Machine] && t.hasTimesAfter(i) && slices.ContainsFunc(t.below, func(row sheet.Row) bool {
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

// hasTimesAfter reports whether the first row holds a time next to a column, or nothing.
func (t *Table) hasTimesAfter(column int) bool {
	if len(t.below) == 0 || column+1 >= len(t.below[0].Cells) {
		return true
	}
	next := t.below[0].Cells[column+1]
	return IsValue(next) || label.IsNone(label.Tidy(next.Text)) || label.Fold(next.Text) == "x" || column+1 == t.Column[field.Machine]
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
