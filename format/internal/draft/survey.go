package draft

import (
	"cmp"
	"hash/maphash"
	"regexp"
	"slices"
	"strings"
	"time"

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
	counted    bool         // quantities are used
	quantities int          // their column in the table of jobs, even if they are not

	machines lists.Column
	helpers  map[int]*lists.Column // by column
	oneRow   bool                  // no job has two rows in a row
	labels   []int                 // columns
	links    links
}

func (b *book) surveyOperations(r *cell.Reader) *survey {
	s, t := &survey{links: links{column: -1}, order: -1, name: -1, quantities: -1, helpers: map[int]*lists.Column{}, oneRow: true}, b.main()
	if jobs := b.jobs(); jobs != nil {
		s.quantities = jobs.Column[field.Quantity]
	}
	if t == nil {
		return s
	}
	b.settleTimeColumns(t, r, s)
	if s.order, s.name = t.Column[field.Step], t.Column[field.Operation]; s.order < 0 {
		s.order = s.name
	}
	rows, numbered := s.surveyRows(t, r, b.jobs() != nil)
	if b.routes != nil {
		s.surveyRows(b.routes, r, false)
	}
	if rows > jobshop.MaxOperations {
		checkSize(t, r, s.order, rows)
	}
	// A stray word among numbers is a mistake, but numbers among words are names.
	if s.order >= 0 && (numbered < rows && (s.prefix != "" || 2*numbered <= rows) || numbered == 0) {
		if s.name < 0 {
			s.name = s.order
		} else if s.order != s.name {
			t.Drop(field.Step)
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
		s.checkUnits(t, r)
		s.labels = t.LabelColumns(field.Product)
	}
	if s.order < 0 && !t.RowIsJob() && !t.InTurn && r.Config.Lists != option.Route && s.links.column < 0 && !s.hasArrows() {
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
			s.oneRow = false
		} else if above = name; withKeys {
			s.keys.Spelling(name)
		}
		if text := row.Text(s.order); text != "" {
			prefix := strings.ToLower(strings.TrimRight(text, "0123456789.,"))
			if strings.HasSuffix(prefix, "e+") && measure.Numeric([]byte(text)) { // 1E+01
				prefix = ""
			}
			if numbered == 0 {
				s.prefix = prefix
			}
			if rows++; len(prefix) < len(text) && prefix == s.prefix {
				numbered++
			}
		} else if s.order < 0 {
			rows++
		}
	}
	return rows, numbered
}

// checkUnits refuses bare times beside a column that gives them different units.
func (s *survey) checkUnits(t *table.Table, r *cell.Reader) {
	for _, column := range t.LabelColumns() {
		h := t.Headings[column]
		if s.ownUnits || strings.HasPrefix(h.Text, field.LabelPrefix) || !unitHeader.MatchString(h.Key) {
			continue
		}
		var first time.Duration
		for row := range r.Body(t) {
			unit := measure.NamedUnit(row.Text(column))
			if first = cmp.Or(first, unit); unit != 0 && unit != first {
				row.FailAt(column, "the rows have different units: put each beside its time, as in \"20 min\", or head this column %s if it is not about the times",
					report.Quote(field.LabelPrefix+h.Text))
				return
			}
		}
	}
}

var unitHeader = regexp.MustCompile(`(units?|uom|einheit|unite|unidad|unita)$|^unitof`)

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

// settleTimeColumns decides how a duration is made up.
func (b *book) settleTimeColumns(t *table.Table, r *cell.Reader, s *survey) {
	jobs := b.jobs()
	hasQuantity := t.Has(field.Quantity) || s.quantities >= 0
	header := func(f field.ID) string { return report.Quote(t.Headings[t.Column[f]].Text) }
	switch {
	case t.Stages != nil:
		for _, f := range []field.ID{field.Machine, field.Duration, field.Cycle, field.Setup} {
			t.Drop(f)
		}
	case t.Has(field.Duration) && t.Has(field.Cycle):
		r.Fail(t.At(t.Header, t.Column[field.Cycle]+1), report.Invalidf("both %s and %s give the time: leave one out with --columns duration=- or --columns cycle=-",
			header(field.Duration), header(field.Cycle)))
	case t.Has(field.Duration) && t.Has(field.Setup):
		r.Note("setup", t.Place, "%s is added to %s; --columns setup=- leaves it out", header(field.Setup), header(field.Duration))
	case t.Has(field.Cycle) && !hasQuantity:
		r.Note("cycle", t.Place, "no column gives a quantity, so %s counts once; --columns quantity=HEADER names one", header(field.Cycle))
		t.Column[field.Duration], t.Column[field.Cycle] = t.Column[field.Cycle], -1
	}
	if t.Has(field.Transfer) && (!hasQuantity || t.Has(field.Lots)) {
		r.Fail(t.At(t.Header, t.Column[field.Transfer]+1), report.Invalidf("a transfer quantity needs a column of quantities, and none of lots"))
	}
	if hasQuantity && t.Has(field.Duration) {
		r.Note("quantity", t.Place, "%s is read as the time for the whole quantity; if it is for one piece, give --columns %s",
			header(field.Duration), report.Quote("cycle="+t.Headings[t.Column[field.Duration]].Text))
	}
	if s.counted = t.Has(field.Cycle) || t.Has(field.Transfer); !s.counted {
		if t.Drop(field.Quantity); jobs != nil {
			jobs.Drop(field.Quantity)
		}
	}
	if t.RowIsJob() {
		for _, f := range []field.ID{field.Step, field.Operation, field.FixedMachine, field.FixedStart, field.FixedEnd, field.FixedWith} {
			t.Drop(f)
		}
	}
}
