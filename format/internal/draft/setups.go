package draft

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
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
	if !t.Has(field.To) && column < 0 {
		for i := t.Column[field.From] + 1; i < len(t.Headings); i++ {
			if t.Headings[i].Text != "" && i != t.Column[field.Machine] && !table.IsTotal(t.Headings[i].Text) {
				t.Taken[i], t.Headings[i].Unit, targets = true, cmp.Or(t.Headings[t.Column[field.From]].Unit, t.Name.Unit), append(targets, i)
			}
		}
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
			if all && helpers[m] {
				continue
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
	return helps
}
