package draft

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// readSetups reads a row for each changeover, or a matrix with a column for each family to change to.
func (d *draft) readSetups(t *table.Table, s *subjects) {
	column := t.Column[field.Setup]
	if column < 0 {
		column = t.Column[field.Duration]
	} else {
		t.Dismiss(field.Duration)
	}
	var targets []int
	if column < 0 {
		targets = matrixColumns(t)
	}
	isFamily := func(i int) bool {
		_, ok := d.families.Lookup(t.Headings[i].Text)
		return ok
	}
	if (!t.Has(field.To) || column < 0) && !slices.ContainsFunc(targets, isFamily) {
		d.Fail(t.At(t.Header, 0), report.Invalidf("none of the headers %s is an operation's family, as in a matrix: name the families with --columns family=HEADER, "+
			"or the columns of a list with --columns setups.from=HEADER,setups.to=HEADER,setups.duration=HEADER", report.List(t.Headers())))
	}
	type pair struct {
		machine  int
		from, to string
	}
	given, known := map[pair]int64{}, len(d.families.Names)
	helpers, used := d.helpers(), false
	add := func(r *cell.Row, to string, column int) {
		setup := jobshop.Setup{From: d.family(r.Get(field.From)), To: d.family(to), Duration: r.Duration(column, "setup time")}
		used = used || d.families.Exact[setup.To] < known || setup.From != "" && d.families.Exact[setup.From] < known && t.Has(field.To)
		if t.Transposed {
			setup.From, setup.To = setup.To, setup.From
		}
		machines, all := s.of(r, 1)
		for _, m := range machines {
			if all && (helpers[m] || d.machines[m].Capacity > 1) {
				continue
			}
			if r.Filled(field.Setter) {
				d.assignSetters(m, r.List(t.Column[field.Setter]), r.At(t.Column[field.Setter]))
			}
			if was, twice := given[pair{m, setup.From, setup.To}]; twice && was != setup.Duration {
				r.FailAt(column, "the setup from %s to %s on machine %s is given twice, with different times", report.Quote(setup.From), report.Quote(setup.To), report.Quote(d.machines[m].Name))
			}
			given[pair{m, setup.From, setup.To}] = setup.Duration
			d.machines[m].Setups = append(d.machines[m].Setups, setup)
		}
	}
	for r := range d.Body(t) {
		if t.Has(field.To) {
			add(r, r.Name(field.To), column)
		}
		for _, i := range targets {
			crossedOut := strings.EqualFold(r.Text(i), "x") && label.SameName(r.Get(field.From), t.Headings[i].Text)
			if r.Given(i) && !crossedOut {
				add(r, t.Headings[i].Text, i)
			}
		}
	}
	d.checkFamilies(t, known, used)
}

// checkFamilies looks at the families after the known ones, which only setups name. A workbook may
// have been written with those. In a file of its own they are refused if they are slips, or if no setup applies.
func (d *draft) checkFamilies(t *table.Table, known int, used bool) {
	idle, s := d.families.Names[known:], newSpeller(d.families.Names[:known])
	for _, name := range idle {
		if meant := s.slip(name, false); meant != "" && t.Sheet == "" {
			d.Fail(t.Place, report.Invalidf("no operation has the family %s, which is one slip from %s: correct it, or remove its setups", report.Quote(name), report.Quote(meant)))
		}
	}
	if len(idle) > 0 && !used && t.Sheet == "" {
		d.Fail(t.Place, report.Invalidf("no setup applies, since no operation has the families %s: name their column with --columns family=HEADER, "+
			"and those of this table with --columns setups.from=HEADER,setups.to=HEADER,setups.duration=HEADER", report.List(idle)))
	} else if len(idle) > 0 {
		d.Note("families", t.Place, "these setups never apply, since no operation has their family: %s", report.List(idle))
	}
}

// family returns the operations' spelling of a family.
func (d *draft) family(name string) string {
	if name == "" {
		return ""
	}
	return d.families.Spelling(name)
}

// helpers says of each machine whether it is one.
func (d *draft) helpers() []bool {
	helps := make([]bool, len(d.machines))
	parts.EachHelper(d.plainJobs(), func(m *int) { helps[*m] = true })
	for m := range d.setters {
		helps[m] = true
	}
	return helps
}

// matrixColumns takes the columns of a table that has one for each thing to go to, and none called To.
func matrixColumns(t *table.Table) (columns []int) {
	for i := t.Column[field.From] + 1; i < len(t.Headings) && !t.Has(field.To); i++ {
		if h := &t.Headings[i]; h.Text != "" && i != t.Column[field.Machine] && i != t.Column[field.Setter] && !table.IsTotal(h.Text) {
			t.Taken[i], h.Unit, columns = true, cmp.Or(t.Headings[t.Column[field.From]].Unit, t.Name.Unit, h.Unit), append(columns, i)
		}
	}
	return columns
}

// setterCell names the setters of some machines.
type setterCell struct {
	text     string
	at       report.Place
	machines []int
}

// findSetters adds the setters to the shop, so that other tables can name them.
func (d *draft) findSetters() {
	d.hiring = true
	for _, c := range d.setterCells {
		for _, m := range c.machines {
			d.assignSetters(m, c.text, c.at)
		}
	}
	for _, t := range d.book.side[field.Setups] {
		for r := range d.Body(t) {
			if r.Filled(field.Setter) {
				d.settersIn(r.List(t.Column[field.Setter]), r.At(t.Column[field.Setter]))
			}
		}
	}
	d.hiring = false
}

func (d *draft) settersIn(text string, at report.Place) []int {
	switch {
	case d.isAnyone(text) && d.people != nil:
		return slices.Clone(d.people)
	case d.isAnyone(text), cell.IsYes(text) && !d.isMachineOrGroup(text), label.Fold(text) == "no" && !d.isListed(text):
		d.Fail(at, report.Invalidf("%s names nobody: list those who can set the machine up, with | between", report.Quote(text)))
	case !d.isListed(text) && lists.Cut(text).Mark == lists.Plus:
		d.Fail(at, report.Invalidf("a changeover takes one setter, not %s: put | between those of whom one will do", report.Quote(text)))
	}
	setters := d.among(lists.Known(text, d.isMachineOrGroup), at)
	for _, m := range setters {
		d.setters[m], d.operators[m] = true, true
	}
	return setters
}

func (d *draft) assignSetters(m int, text string, at report.Place) {
	setters := d.settersIn(text, at)
	machine := &d.machines[m]
	if machine.Setters != nil && !slices.Equal(slices.Sorted(slices.Values(setters)), slices.Sorted(slices.Values(machine.Setters))) {
		d.Fail(at, report.Invalidf("another row names other setters for machine %s, and all its changeovers have the same: list them alike", report.Quote(machine.Name)))
	}
	machine.Setters = setters
}
