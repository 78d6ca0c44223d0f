package format

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
)

// survey is what must be known of the operations before any is read.
type survey struct {
	ownUnits bool // some duration is written like 1:30 or "90 min"
	// The columns that order a job's rows and that name them, or -1.
	order, name int
	prefix      string // before each step's number, as in "Op 10"
	plainSteps  bool   // each job's steps are 1, 2, 3 or 0, 1, 2, and so not worth keeping as names
}

func (t *table) timeColumns() (columns []int) {
	for _, s := range t.stages {
		columns = append(columns, s.duration)
	}
	for _, f := range []field{fieldDuration, fieldCycle} {
		if t.has(f) {
			columns = append(columns, t.column[f])
		}
	}
	return columns
}

func (b *book) surveyOperations(r *reader) survey {
	t := cmp.Or(b.operations, b.times)
	if t == nil {
		return survey{}
	}
	b.settleTimeColumns(t, r)
	s := survey{order: t.column[fieldStep], name: t.column[fieldOperation]}
	if s.order < 0 {
		s.order = s.name
	}
	rows, numbered, columns := 0, 0, t.timeColumns()
	for row := range t.body(r) {
		for _, column := range columns {
			s.ownUnits = s.ownUnits || hasOwnUnit(row.text(column))
		}
		if text := row.text(s.order); text != "" {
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
		t.checkSize(r, s.order, rows)
	}
	// A stray word among numbers is a mistake, but numbers among words are names.
	if s.order >= 0 && (numbered < rows && (s.prefix != "" || 2*numbered <= rows) || numbered == 0) {
		if s.name < 0 {
			s.name = s.order
		} else if s.order != s.name {
			t.drop(fieldStep)
		}
		s.order = -1
	} else if s.name == s.order {
		s.name = -1
	}
	if s.order < 0 && (t.stages == nil || t.stages[0].machine < 0) {
		r.note("order", t.place, "no column numbers the steps, so each job's rows are taken in their order")
	}
	return s
}

// checkSize refuses a table that is over a limit, in 8 bytes a row.
func (t *table) checkSize(r *reader, step, rows int) {
	switch {
	case rows > jobshop.MaxModes:
		r.fail(t.place, overLimit(jobshop.MaxModes, "modes"))
		return
	case step >= 0:
		seed, job, hashes := maphash.MakeSeed(), "", make([]uint64, 0, rows)
		for row := range t.body(r) {
			job = cmp.Or(row.get(fieldJob), job)
			hashes = append(hashes, maphash.Comparable(seed, [2]string{job, row.text(step)}))
		}
		if slices.Sort(hashes); len(slices.Compact(hashes)) <= jobshop.MaxOperations {
			return
		}
	}
	r.fail(t.place, overLimit(jobshop.MaxOperations, "operations"))
}

// settleTimeColumns decides how a duration is made up.
func (b *book) settleTimeColumns(t *table, r *reader) {
	jobs := b.side[Jobs]
	header := func(f field) string { return quote(t.headings[t.column[f]].text) }
	switch {
	case t.stages != nil:
		for _, f := range []field{fieldMachine, fieldDuration, fieldCycle, fieldSetup} {
			t.drop(f)
		}
	case t.has(fieldDuration) && t.has(fieldCycle):
		r.fail(t.at(t.header, t.column[fieldCycle]+1), invalidf("both %s and %s give the time: leave one out with --columns duration=- or --columns cycle=-",
			header(fieldDuration), header(fieldCycle)))
	case t.has(fieldDuration) && t.has(fieldSetup):
		r.note("setup", t.place, "%s is added to %s; --columns setup=- leaves it out", header(fieldSetup), header(fieldDuration))
	case t.has(fieldCycle) && !t.has(fieldQuantity) && (jobs == nil || !jobs.has(fieldQuantity)):
		r.note("cycle", t.place, "no column gives a quantity, so %s counts once; --columns quantity=HEADER names one", header(fieldCycle))
		t.column[fieldDuration], t.column[fieldCycle] = t.column[fieldCycle], -1
	}
	if !t.has(fieldCycle) {
		if t.drop(fieldQuantity); jobs != nil {
			jobs.drop(fieldQuantity)
		}
	}
	if t.stages != nil && t.stages[0].machine >= 0 {
		for _, f := range []field{fieldStep, fieldOperation, fieldFixedMachine, fieldFixedStart, fieldFixedEnd} {
			t.drop(f)
		}
	}
}
