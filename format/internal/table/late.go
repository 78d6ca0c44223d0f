package table

import (
	"cmp"
	"iter"
	"slices"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// Need is a column of people or tools, and the column of how long they are held, or -1.
type Need struct {
	Field            field.ID
	Column, Attended int
}

func (t *Table) addNeed(f field.ID, column int) {
	t.Needs, t.Taken[column] = append(t.Needs, Need{f, column, -1}), true
}

// leftOver yields the columns that have one of a field's late headers, and are still free.
func (t *Table) leftOver(f field.ID) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, h := range t.Headings {
			if !t.Taken[i] && h.Text != "" && f.Late(h) && !yield(i) {
				return
			}
		}
	}
}

func (t *Table) takeLate(f field.ID) {
	for i := range t.leftOver(f) {
		if !t.Has(f) {
			t.Take(f, i)
			t.markTentative(f, i)
		}
	}
}

func (t *Table) markTentative(f field.ID, column int) {
	if f.Spec().Tentative {
		t.Tentative[column] = f
	}
}

// matchLate gives out the columns that the open fields' strong and weak headers have left over.
func (t *Table) matchLate(open []field.ID) {
	if t.Loose = t.missing() != nil; t.Loose || t.Kind == field.Jobs {
		t.matchNeeded(open)
	}
	t.InTurn = t.InTurn || t.showsRoute(t.Column[field.Machine])
	for _, f := range open {
		switch {
		case f == field.Operator || f == field.Tool:
			for i := range t.leftOver(f) {
				t.addNeed(f, i)
				t.markTentative(f, i)
			}
		case f != field.Attended && f.OnlyLate():
			t.takeLate(f)
		}
	}
	slices.SortFunc(t.Needs, func(a, b Need) int { return a.Column - b.Column })
	t.matchAttended(slices.Contains(open, field.Attended))
	if t.Has(field.Cycle) {
		h := &t.Headings[t.Column[field.Cycle]]
		whole, _ := h.ForWhole()
		h.Unit = cmp.Or(h.Unit, whole.Unit)
	}
}

// matchNeeded uses the late headers of the fields that a table cannot do without.
func (t *Table) matchNeeded(open []field.ID) {
	if t.Kind == field.Jobs && !t.Has(field.Job) && slices.Contains(open, field.Job) { // an order's number comes before its product
		for i := range t.leftOver(field.Job) {
			if !t.Has(field.Job) && !field.Product.Late(t.Headings[i]) {
				t.Take(field.Job, i)
			}
		}
	}
	for _, f := range []field.ID{field.Job, field.Cycle, field.Duration} {
		timed := t.Has(field.Duration) || t.Has(field.Cycle)
		if slices.Contains(open, f) && (f == field.Job || t.Stages == nil && !timed) {
			t.takeLate(f)
		}
	}
	if t.Has(field.Machine) || t.Stages != nil || !slices.Contains(open, field.Machine) || t.Kind != field.Operations && t.Kind != field.Machines {
		return
	}
	if t.showsRoute(t.Column[field.Step]) { // "Sequence"
		t.Drop(field.Step)
	}
	for i, h := range t.Headings {
		if !t.Has(field.Machine) && !t.Taken[i] && (field.Machine.Late(h) && !h.IsRoute() || t.showsRoute(i) || t.Kind == field.Machines && HeadsHelpers(h)) {
			t.Take(field.Machine, i)
		}
	}
}

// HeadsHelpers reports whether a header suits a column that lists people or tools.
func HeadsHelpers(h field.Heading) bool {
	return h.Key == "name" || h.Key == "who" || field.Tool.Late(h) || field.Operator.Late(h) && !field.Group.Late(h)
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

// matchAttended gives "Operator time 2" to "Operator 2", and a single column without a number to all operators.
func (t *Table) matchAttended(open bool) {
	var columns []int
	if open {
		columns = slices.Collect(t.leftOver(field.Attended))
	} else if t.Has(field.Attended) {
		columns = []int{t.Column[field.Attended]}
	}
	for _, i := range columns {
		_, number := t.Headings[i].Unnumbered()
		for n := range t.Needs {
			need := &t.Needs[n]
			if _, own := t.Headings[need.Column].Unnumbered(); need.Field == field.Operator && need.Attended < 0 && (own == number || number == "" && len(columns) == 1 || !open) {
				if need.Attended, t.Taken[i] = i, true; open {
					t.markTentative(field.Attended, i)
				}
			}
		}
	}
}
