package table

import (
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
)

func (t *Table) Take(f field.ID, column int) { t.Column[f], t.Taken[column] = column, true }

// matchColumns gives out the columns: as --columns says, then by strong headers, then by weak
// ones, and then by late ones.
func (t *Table) matchColumns(c *option.Set) {
	var open []field.ID
	for _, f := range field.Schemas[t.Kind].Fields {
		if !t.matchList(f, c) && !t.matchMapped(f, c) {
			open = append(open, f)
		}
	}
	if t.Kind == field.Operations && slices.Contains(open, field.Machine) && t.Stages == nil {
		t.matchStages()
	}
	for rank := 2; rank > 0; rank-- {
		for _, f := range open {
			if t.Has(f) {
				continue
			}
			for i, h := range t.Headings {
				switch {
				case t.Taken[i] || h.Key == "" || f.Rank(h) != rank:
				case !t.Has(f):
					t.Take(f, i)
				case t.Clash == nil && !t.outranks(f, i):
					t.Clash = t.At(t.Header, i+1).Errorf("both %s and %s could be the %s: choose with --columns %s",
						report.Quote(t.Headings[t.Column[f]].Text), report.Quote(h.Text), f, report.Quote(t.Key(f)+"="+h.Text))
				}
			}
		}
	}
	if t.ByMachine() && !t.named &&
		(t.Has(field.Machine) || t.Has(field.Duration) || !t.Has(field.Step) && !t.Has(field.Operation)) {
		for _, s := range t.Stages {
			t.Taken[s.Duration] = false
		}
		t.Stages = nil
	}
	t.matchLate(open)
}

// outranks settles the one common clash: an order number beside the part that is ordered.
func (t *Table) outranks(f field.ID, column int) bool {
	isPart := func(h field.Heading) bool {
		return slices.ContainsFunc([]string{"part", "product", "item", "project"}, func(word string) bool { return strings.HasPrefix(h.Key, word) })
	}
	held, other := t.Column[f], t.Headings[column]
	if f != field.Job || isPart(t.Headings[held]) == isPart(other) {
		return false
	}
	if !isPart(other) {
		t.Taken[held] = false
		t.Take(f, column)
	}
	return true
}

// matchMapped reports whether --columns settles a field. A key without a table applies to each
// table that has the header.
func (t *Table) matchMapped(f field.ID, c *option.Set) bool {
	for _, key := range []string{string(t.Kind) + "." + f.String(), f.String()} {
		wanted, ok := c.Columns[key]
		if !ok {
			continue
		}
		if wanted == "-" && (key == t.Key(f) || t.Kind == field.Jobs || f.OnlyLate() || key != f.String()) {
			t.Mapped = append(t.Mapped, key)
			return true
		}
		if i := t.headed(wanted); i >= 0 {
			t.Take(f, i)
			t.Mapped = append(t.Mapped, key)
			return true
		}
		if slices.ContainsFunc(field.Schemas[t.Kind].Needed, func(set []field.ID) bool { return set[0] == f }) && key == t.Key(f) {
			return true
		}
	}
	return false
}

// headed returns the column that a user means by a header, or -1.
func (t *Table) headed(name string) int {
	if i := slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.Text != "" && label.Fold(h.Text) == label.Fold(name) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.AnswersTo(name) })
}

// matchList reports whether --columns gives a field its columns as a list such as Saw|Drill.
func (t *Table) matchList(f field.ID, c *option.Set) bool {
	names := strings.Split(c.Columns[f.String()], "|")
	var columns []int
	for _, name := range names {
		columns = append(columns, t.headed(name))
	}
	switch {
	case t.Kind != field.Operations || slices.Contains(columns, -1):
		return false
	case f == field.Operator || f == field.Tool:
		for _, i := range columns {
			t.addNeed(f, i)
		}
	case len(columns) > 1 && (f == field.Duration || f == field.Route):
		for _, i := range columns {
			t.Stages, t.Taken[i] = append(t.Stages, Stage{-1, i}), true
		}
		t.named, t.InTurn = true, f == field.Route
	case f == field.Route:
		t.Take(field.Machine, columns[0])
		t.InTurn = true
	default:
		return false
	}
	t.Mapped = append(t.Mapped, f.String())
	return true
}

// matchStages recognises two wide shapes: pairs of columns like "Machine 1" and "Time 1", and a
// column of durations for each machine, like "M1" and "M2".
func (t *Table) matchStages() {
	var machines, durations []int
	numbered := true
	for i, h := range t.Headings {
		switch plain, number := h.Unnumbered(); {
		case t.Taken[i] || h.Key == "":
		case field.Machine.Rank(plain) > 0:
			machines, numbered = append(machines, i), numbered && number != ""
		case field.Duration.Rank(plain) > 0:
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

func (t *Table) Drop(f field.ID) {
	if t.Has(f) {
		column := t.Column[f]
		t.Column[f], t.Taken[column] = -1, false
		delete(t.Tentative, column)
	}
}

// Release leaves a column unused.
func (t *Table) Release(column int) {
	for f, i := range t.Column {
		if i == column {
			t.Drop(field.ID(f))
		}
	}
	if i := slices.IndexFunc(t.Needs, func(n Need) bool { return n.Column == column }); i >= 0 {
		attended := t.Needs[i].Attended
		if t.Needs = slices.Delete(t.Needs, i, i+1); attended >= 0 && !slices.ContainsFunc(t.Needs, func(n Need) bool { return n.Attended == attended }) {
			t.Release(attended)
		}
	}
	for i := range t.Needs {
		if t.Needs[i].Attended == column {
			t.Needs[i].Attended = -1
		}
	}
	t.Taken[column] = false
	delete(t.Tentative, column)
}

// Unused returns the headers of the columns that nothing reads.
func (t *Table) Unused() (texts []string) {
	for i, h := range t.Headings {
		if !t.Taken[i] && h.Text != "" && !strings.HasPrefix(h.Text, field.LabelPrefix) {
			texts = append(texts, h.Text)
		}
	}
	return texts
}

// LabelColumns returns the columns that go into work lists: those that nothing reads, and those of some fields.
func (t *Table) LabelColumns(also ...field.ID) (columns []int) {
	for i, h := range t.Headings {
		if h.Text != "" && len(columns) < field.MaxLabels && (!t.Taken[i] || slices.ContainsFunc(also, func(f field.ID) bool { return t.Column[f] == i })) {
			columns = append(columns, i)
		}
	}
	return columns
}
