package draft

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// mergeSteps makes one operation of the rows that share a step, and keeps the first of each.
func (d *draft) mergeSteps(job *draftJob) {
	if len(job.steps) == 0 {
		return
	}
	t := d.book.main()
	job.sortSteps()
	d.lastDue(job)
	d.checkRoutes(job)
	merged := job.steps[:1]
	if d.waits != nil {
		job.operationAt = map[int]int{merged[0].line: 0}
	}
	for k := range job.steps[1:] {
		step, first := &job.steps[k+1], &merged[len(merged)-1]
		if step.order != first.order || step.Route != first.Route && first.Route != "" {
			d.survey.ownSteps = d.survey.ownSteps || step.order == first.order && d.survey.order >= 0
			merged = append(merged, *step)
		} else if step.Route != first.Route {
			d.Fail(t.At(first.line, t.Column[field.Route]+1), report.Invalidf("line %d is the same step of job %s, on the route %s: name this row's route too", step.line, report.Quote(job.Name), report.Quote(step.Route)))
		} else if step.order != math.Trunc(step.order) && trailingZeros(step.number) != trailingZeros(first.number) {
			d.Fail(t.At(step.line, d.survey.order+1), report.Invalidf("steps %s and %s of job %s are the same number: write steps like 1.01 and 1.10, or as whole numbers",
				report.Quote(first.number), report.Quote(step.number), report.Quote(job.Name)))
		} else if step.product != first.product && step.product != "" && first.product != "" {
			d.Fail(t.At(step.line, t.Column[field.Product]+1), report.Invalidf("line %d is the same step of job %s, for another product: give each product a job of its own, or %s if either row will do",
				first.line, report.Quote(job.Name), t.Flag(field.Product, "-")))
		} else if f, ok := first.absorb(step); !ok {
			d.Fail(t.At(step.line, t.Column[f]+1), report.Invalidf("line %d is the same step of job %s, with another %s", first.line, report.Quote(job.Name), f))
		}
		if d.waits != nil {
			job.operationAt[step.line] = len(merged) - 1
		}
	}
	job.steps, job.Operations = merged, make([]jobshop.Operation, len(merged))
	for k := range merged {
		step := &merged[k]
		if d.survey.ownSteps && step.Step == "" {
			step.Step = strings.Clone(label.Unfloated(step.number))
		}
		if m, twice := repeatedMachine(step.Modes); twice {
			d.Fail(t.At(step.line, t.Column[field.Machine]+1), report.Invalidf("step %s of job %s has machine %s twice: give each operation a step of its own, or --repeats once if the rows are the same",
				words.Printable(cmp.Or(step.number, strconv.Itoa(k+1))), report.Quote(job.Name), report.Quote(d.machines[m].Name)))
		}
		d.applyLock(step)
		job.Operations[k] = step.Operation
	}
}

// absorb adds another row's modes, and fills what this one left empty. It returns a field on which
// the two disagree.
func (s *draftStep) absorb(other *draftStep) (field.ID, bool) {
	for _, f := range field.Stored[field.OfOperation] {
		mine, _ := f.Get(&s.Operation)
		if theirs, _ := f.Get(&other.Operation); other.stated[f] && !s.stated[f] {
			f.Put(&s.Operation, theirs)
			s.stated[f] = true
		} else if other.stated[f] && !mine.Agrees(theirs) {
			return f, false
		}
	}
	if s.Fixed != nil && other.Fixed != nil && *s.Fixed != *other.Fixed {
		return field.FixedStart, false
	}
	switch {
	case s.lock != nil && other.lock != nil && !s.lock.agrees(other.lock):
		return field.LockedMachine, false
	case !sameComponents(&s.takes, other.takes):
		return field.Material, false
	case !sameComponents(&s.gives, other.gives):
		return field.Gives, false
	}
	s.lock = cmp.Or(s.lock, other.lock)
	if s.Fixed == nil {
		s.FixedHelpers = other.FixedHelpers
	}
	s.addLabels(other.Labels)
	s.firstLot, s.setupShare = larger(s.firstLot, other.firstLot), larger(s.setupShare, other.setupShare)
	s.Fixed, s.Modes = cmp.Or(s.Fixed, other.Fixed), append(s.Modes, other.Modes...)
	return 0, true
}

// repeatedMachine returns a machine that two modes share, with the same helpers.
func repeatedMachine(modes []jobshop.Mode) (int, bool) {
	if len(modes) < 2 {
		return 0, false
	}
	type staffed struct {
		machine int
		needs   string
	}
	seen := make(map[staffed]bool, len(modes))
	for _, mode := range modes {
		key := staffed{machine: mode.Machine}
		if mode.Needs != nil {
			key.needs = fmt.Sprint(mode.Needs)
		}
		if seen[key] {
			return mode.Machine, true
		}
		seen[key] = true
	}
	return 0, false
}

func trailingZeros(number string) int { return len(number) - len(strings.TrimRight(number, "0")) }

// larger takes nil for none.
func larger(a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && b.Cmp(a) > 0 {
		return b
	}
	return a
}
