package draft

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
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
}

func (b *book) surveyOperations(r *cell.Reader) survey {
	t := cmp.Or(b.operations, b.times)
	if t == nil {
		return survey{}
	}
	b.settleTimeColumns(t, r)
	s := survey{order: t.Column[field.Step], name: t.Column[field.Operation]}
	if s.order < 0 {
		s.order = s.name
	}
	rows, numbered, columns := 0, 0, t.TimeColumns()
	for row := range r.Body(t) {
		for _, column := range columns {
			s.ownUnits = s.ownUnits || measure.HasOwnUnit(row.Text(column))
		}
		if text := row.Text(s.order); text != "" {
			prefix := strings.ToLower(strings.TrimRight(text, "0123456789.,"))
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
	if s.order < 0 && (t.Stages == nil || t.Stages[0].Machine < 0) {
		r.Note("order", t.Place, "no column numbers the steps, so each job's rows are taken in their order")
	}
	return s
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

// settleTimeColumns decides how a duration is made up.
func (b *book) settleTimeColumns(t *table.Table, r *cell.Reader) {
	jobs := b.side[field.Jobs]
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
	case t.Has(field.Cycle) && !t.Has(field.Quantity) && (jobs == nil || !jobs.Has(field.Quantity)):
		r.Note("cycle", t.Place, "no column gives a quantity, so %s counts once; --columns quantity=HEADER names one", header(field.Cycle))
		t.Column[field.Duration], t.Column[field.Cycle] = t.Column[field.Cycle], -1
	}
	if !t.Has(field.Cycle) {
		if t.Drop(field.Quantity); jobs != nil {
			jobs.Drop(field.Quantity)
		}
	}
	if t.Stages != nil && t.Stages[0].Machine >= 0 {
		for _, f := range []field.ID{field.Step, field.Operation, field.FixedMachine, field.FixedStart, field.FixedEnd} {
			t.Drop(f)
		}
	}
}
