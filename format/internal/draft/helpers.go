package draft

import (
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// maxChoices bounds what groups can grow into.
const maxChoices = 5 * jobshop.MaxModes

// crewCell is a cell in a column of people or tools.
type crewCell struct {
	column int
	text   string
}

// checkHelpers refuses a column that counts people, or says whether there are any, and names none.
func (s *survey) checkHelpers(t *table.Table, r *cell.Reader) {
	for _, need := range t.Needs {
		cells, h := s.helpers[need.Column].Cells, &t.Headings[need.Column]
		isName := func(text string) bool {
			if slices.Contains(strings.Fields("yes no y n x true false ja nein oui non"), strings.ToLower(text)) {
				return false
			}
			a, err := measure.ParseAmount(strings.TrimSuffix(text, "%"))
			return err != nil || a.Decimals == 0 && !strings.HasSuffix(text, "%") && !strings.HasSuffix(h.Key, "s") && h.Key != "people" && h.Key != "staff"
		}
		if !t.Settled[need.Field] && len(cells) > 0 && !slices.ContainsFunc(cells, isName) {
			r.Fail(t.At(t.Header, need.Column+1), report.Invalidf("cells such as %s name nobody: write the names of those who can do the work, with + between two who are both needed, or give %s if the column is only a label",
				report.Quote(cells[0]), t.Flag(need.Field, "-")))
		}
	}
}

// isHelper reports whether a column of people or tools has a name.
func (s *survey) isHelper(name string) bool {
	for _, cells := range s.helpers {
		if cells.Has(name) {
			return true
		}
	}
	return false
}

// names reports whether the operations name a machine, a helper or a group.
func (s *survey) names(name string) bool { return s.machines.Has(name) || s.isHelper(name) }

// checkLabels refuses a label that names a listed person, in a table with no column of operators.
func (d *draft) checkLabels(r *cell.Row) {
	t := r.Table
	for k := 0; k < len(d.survey.labels) && d.people != nil && t.Columns(field.Operator) == nil && !t.Settled[field.Operator]; k++ {
		i := d.survey.labels[k]
		if h := t.Headings[i].Text; i < len(r.Cells) && d.isListed(r.Cells[i].Text) && !d.survey.names(r.Cells[i].Text) && !strings.HasPrefix(h, field.LabelPrefix) {
			r.FailAt(i, "%s is in the table of people, and this column is not read: give %s if it names who is needed, or %s",
				report.Quote(r.Cells[i].Text), t.Flag(field.Operator, h), t.Flag(field.Operator, "-"))
		}
	}
}

// needs returns what a row needs besides its machine.
func (d *draft) needs(r *cell.Row, machine int, c choice) (needs []jobshop.Need) {
	add := func(among []int, need jobshop.Need) {
		need.Among = slices.Clone(among)
		needs = append(needs, need)
		if d.choices += len(among); d.choices > maxChoices {
			d.Fail(c.at, report.OverLimit(maxChoices, "choices of helpers"))
		}
	}
	for _, text := range c.helpers {
		add(d.among(lists.Whole(text).Names, c.at), jobshop.Need{})
	}
	for _, need := range r.Table.Needs {
		var terms jobshop.Need
		if !r.Given(need.Column) && r.Given(need.Amount) && len(r.Table.Needs) == 1 && r.Whole(field.Amount, need.Amount) > 0 {
			r.FailAt(need.Amount, "the row counts operators and names none: write whom it needs under %s", report.Quote(r.Table.Headings[need.Column].Text))
		}
		// Work by hand names the person as the machine too.
		if d.Err != nil || !r.Given(need.Column) || strings.EqualFold(r.Text(need.Column), d.machines[machine].Name) {
			continue
		}
		if r.Given(need.Attended) {
			if r.Heading(need.Attended).Pieces > 0 {
				r.FailAt(need.Attended, "an operator's time cannot be given for each piece: give it for the whole job")
			}
			if terms.For = r.Duration(need.Attended, "operator's time"); terms.For == 0 {
				continue
			}
		}
		if r.Given(need.Amount) {
			if terms.Amount = r.Whole(field.Amount, need.Amount); terms.Amount == 0 {
				continue
			}
		}
		terms.Handover = terms.For == 0 && (r.Flag(need.Handover) > 0 || d.book.handover && need.Field == field.Operator && !r.Given(need.Handover))
		for _, among := range d.crew(r, need.Column, r.List(need.Column)) {
			add(among, terms)
		}
	}
	return needs
}

// among returns the machines of some names, each once.
func (d *draft) among(names []string, at report.Place) (machines []int) {
	seen := map[int]bool{}
	for _, name := range names {
		for _, m := range d.resolve(name, at) {
			if !seen[m] {
				seen[m], machines = true, append(machines, m)
			}
		}
	}
	return machines
}

// crew returns the choice for each need in a cell. It is one, unless the cell is like "Ines + Omar".
func (d *draft) crew(r *cell.Row, column int, text string) [][]int {
	crew, known := d.crews[crewCell{column, text}]
	if known {
		return crew
	}
	for _, names := range d.helperNames(r, column, text) {
		if slices.ContainsFunc(names, d.isAnyone) {
			crew = append(crew, d.everyone(r, column))
		} else {
			crew = append(crew, d.among(names, r.At(column)))
		}
	}
	if slices.Contains(r.Table.Columns(field.Operator), column) {
		for _, m := range slices.Concat(crew...) {
			d.operators[m] = true
		}
	}
	d.crews[crewCell{column, text}] = crew
	return crew
}

// isAnyone reports whether text leaves the choice open, as "any" and "TBD" do.
func (d *draft) isAnyone(text string) bool {
	return (lists.IsAnyone(text) || lists.IsPlaceholder(text) && !label.IsNone(text)) && !d.isListed(text)
}

func (d *draft) helperNames(r *cell.Row, column int, text string) (needs [][]string) {
	list := d.survey.helpers[column].Read(text, d.isListed)
	switch {
	case list.Mark == lists.None:
	case d.Config.Lists == option.Name:
		list = lists.Whole(text)
	case list.Mark == lists.Plus, d.Config.Lists == option.Both && list.Mark != lists.Bar:
		for _, part := range list.Names {
			needs = append(needs, lists.Known(part, d.isListed))
		}
		return needs
	case list.Guess && d.Config.Lists != option.Either && !slices.ContainsFunc(list.Names, d.isListed):
		r.FailAt(column, "%s can be read in several ways: give --lists name if it is one name, --lists either if any one of %s will do, or --lists both if all are needed",
			report.Quote(text), report.List(list.Names))
	}
	return [][]string{list.Names}
}

// everyone returns all whom a column names, or else those on a sheet of people.
func (d *draft) everyone(r *cell.Row, column int) []int {
	var names []string
	for _, text := range d.survey.helpers[column].Cells {
		names = append(names, slices.DeleteFunc(slices.Concat(d.helperNames(r, column, text)...), d.isAnyone)...)
	}
	if names == nil && d.people == nil {
		r.FailAt(column, "%s stands for everyone whom the column names, and it names nobody", report.Quote(r.Text(column)))
	} else if names == nil {
		return d.people
	}
	return d.among(names, r.At(column))
}

// readFixedHelpers takes them from their own column, or else from the needs that leave no choice.
func (d *draft) readFixedHelpers(r *cell.Row, step *draftStep) {
	if column := r.Table.Column[field.FixedWith]; r.Given(column) {
		step.FixedHelpers = d.among(lists.Known(r.List(column), d.isListed), r.At(column))
	} else if column < 0 && step.Fixed.End > step.Fixed.Start {
		for _, need := range step.Modes[0].Needs {
			if len(need.Among) > 1 || need.For > 0 {
				d.Note("fixed with", r.At(-1), "this fixed operation holds only the helpers that it surely needs to its end; a column \"Fixed with\" names others")
			} else if !slices.Contains(step.FixedHelpers, need.Among[0]) && need.Among[0] != step.Fixed.Machine {
				step.FixedHelpers = append(step.FixedHelpers, need.Among[0])
			}
		}
	}
}
