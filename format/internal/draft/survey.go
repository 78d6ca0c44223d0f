package draft

import (
	"cmp"
	"hash/maphash"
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

// survey is what must be known of the operations before any is read.
type survey struct {
	ownUnits bool // some duration is written like 1:30 or "90 min"
	// The columns that order a job's rows and that name them, or -1.
	order, name int
	prefix      string // before each step's number, as in "Op 10"
	plainSteps  bool   // each job's steps are 1, 2, 3 or 0, 1, 2, and so not worth keeping as names
	ownSteps    bool   // they are other than 1, 2, 3

	keys       label.Roster // the jobs or products that the operations name, if there is a table of jobs
	joined     bool         // they are products, and that table has the orders for them
	byPiece    bool         // the times are multiplied by quantities
	perPiece   bool         // so are the amounts of materials
	counted    bool         // quantities are used
	quantities int          // their column in the table of jobs, even if they are not

	machines     lists.Column
	helpers      map[int]*lists.Column // by column
	namesEachRow bool                  // a job's name stands on two rows in a row, so none is left to be understood
	oneRow       bool                  // no job has two rows in a row
	labels       []int                 // columns
	links        links
}

func (b *book) surveyOperations(r *cell.Reader) *survey {
	s, t := &survey{links: links{column: -1}, order: -1, name: -1, quantities: -1, helpers: map[int]*lists.Column{}, oneRow: true}, b.main()
	if jobs := b.jobs(); jobs != nil {
		s.quantities = jobs.Column[field.Quantity]
	}
	for _, machines := range b.side[field.Machines] {
		b.dismissIdle(machines)
	}
	if t == nil {
		if jobs := b.jobs(); jobs != nil {
			jobs.Dismiss(field.Quantity)
		}
		return s
	}
	b.surveyMaterials(t, s)
	b.settleTimeColumns(t, r, s)
	if s.order, s.name = t.Column[field.Step], t.Column[field.Operation]; s.order < 0 {
		s.order = s.name
	}
	rows, numbered := s.surveyRows(t, r, b.jobs() != nil)
	if b.routes != nil {
		s.surveyRows(b.routes, r, false)
	}
	r.Named = func(name string) bool { return s.hasKey(name) || s.names(name) }
	if rows > jobshop.MaxOperations {
		checkSize(t, r, s.order, rows)
	}
	// A stray word among numbers is a mistake, but numbers among words are names.
	if s.order >= 0 && (numbered == 0 || numbered < rows && (2*numbered <= rows && (s.prefix != "" || s.order == s.name) || s.prefix != "" && s.order == s.name)) {
		if s.name < 0 {
			s.name = s.order
		} else if s.order != s.name {
			t.Dismiss(field.Step)
		}
		s.order = -1
	} else if s.name == s.order {
		s.name = -1
	}
	for _, machines := range b.side[field.Machines] {
		s.surveyMachines(machines, r)
	}
	if t == b.operations {
		s.surveyOrders(t, b.jobs(), r)
		s.surveyLinks(t, r)
		s.checkHelpers(t, r)
		surveyRoutes(t, r)
		if !b.hasCapacities() {
			t.Settled[field.Amount], t.Settled[field.Size] = true, t.Settled[field.Size] || !t.Has(field.Size)
		}
		t.Settled[field.Job] = t.Settled[field.Job] || s.joined
		t.Settled[field.Step] = t.Settled[field.Step] || s.order >= 0 || s.links.column >= 0
		s.labels = labelsOf(t)
	}
	if s.order < 0 && r.Config.Rows == "" && !t.RowIsJob() && !t.InTurn && r.Config.Lists != option.Route && s.links.column < 0 && !s.hasArrows() {
		r.Note("order", t.Place, "no column numbers the steps, so each job's rows are taken in their order; --columns step=HEADER names one")
	}
	return s
}

func (s *survey) hasArrows() bool {
	return s.oneRow && slices.ContainsFunc(s.machines.Cells, func(text string) bool { return lists.Cut(text).Mark == lists.Arrow })
}

// surveyRows returns how many rows have a step, and how many of those are numbers.
func (s *survey) surveyRows(t *table.Table, r *cell.Reader, withKeys bool) (rows, numbered int) {
	times, machines, above := t.TimeColumns(), []int{t.Column[field.Machine]}, ""
	for _, stage := range t.Stages {
		machines = append(machines, stage.Machine)
	}
	switch t.Kind {
	case field.Routes:
		times = nil
	case field.Times:
		machines = nil
	}
	prefixes := map[string]int{} // of the steps that end in a number
	for _, need := range t.Needs {
		s.helpers[need.Column] = &lists.Column{}
	}
	for row := range r.Body(t) {
		for _, column := range times {
			s.ownUnits = s.ownUnits || measure.HasOwnUnit(row.Text(column))
		}
		for _, column := range machines {
			s.machines.Add(row.List(column))
		}
		for column, cells := range s.helpers {
			if row.Given(column) {
				cells.Add(row.List(column))
			}
		}
		if name := row.Get(field.Job); name == "" || name == above {
			s.oneRow, s.namesEachRow = false, s.namesEachRow || name != ""
		} else if above = name; withKeys {
			s.keys.Spelling(name)
		}
		if text := row.Text(s.order); text != "" {
			prefix := strings.ToLower(strings.TrimRight(text, "0123456789.,"))
			if strings.HasSuffix(prefix, "e+") && measure.Numeric([]byte(text)) { // 1E+01
				prefix = ""
			}
			rows++
			if len(prefix) < len(text) && (prefixes[prefix] > 0 || len(prefixes) < 100) {
				prefixes[prefix]++
			}
			if prefixes[prefix] > numbered || prefixes[prefix] == numbered && prefix == "" {
				s.prefix, numbered = prefix, prefixes[prefix]
			}
		} else if s.order < 0 {
			rows++
		}
	}
	return rows, numbered
}

// checkSize refuses a table that is over a limit, in 8 bytes a row.
func checkSize(t *table.Table, r *cell.Reader, step, rows int) {
	switch {
	case rows > jobshop.MaxModes:
		r.Fail(t.Place, report.OverLimit(jobshop.MaxModes, "modes"))
		return
	case step >= 0:
		seed, job, hashes := maphash.MakeSeed(), "", make([]uint64, 0, rows)
		for row := range r.Body(t) {
			job = cmp.Or(row.Get(field.Job), job)
			hashes = append(hashes, maphash.Comparable(seed, [2]string{job, row.Text(step)}))
		}
		if slices.Sort(hashes); len(slices.Compact(hashes)) <= jobshop.MaxOperations {
			return
		}
	}
	r.Fail(t.Place, report.OverLimit(jobshop.MaxOperations, "operations"))
}

// labelsOf returns the columns of operations that go into the work lists, and in which repeated rows may differ.
func labelsOf(t *table.Table) []int {
	return t.LabelColumns(field.Product, field.Material, field.Takes, field.Gives, field.Yield)
}

// dismissIdle makes labels of the columns of machines that say nothing without another table.
func (b *book) dismissIdle(t *table.Table) {
	for f, kind := range map[field.ID]field.Table{field.Site: field.Travel, field.Setter: field.Setups} {
		if t.Has(f) && !t.Settled[f] && b.side[kind] == nil && t.Headings[t.Column[f]].Key != f.String() {
			t.Dismiss(f)
		}
	}
}
