package promise

import (
	"context"
	"slices"
	"sort"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// The limits of one kind of insertion. They keep its cost linear in the shop's size.
const (
	passes    = 1500 // timings of the whole plan
	mostCrews = 48   // choices of helpers for one mode
	retries   = 40   // for new jobs that may not wait
)

// inserter puts new operations into the order of the planned ones, none of which then starts earlier.
// It knows no rule: a Builder times each order, and Validate judges the result.
type inserter struct {
	*question

	ctx      context.Context //nolint:containedctx // it lives for one call
	kept     flat.Plan       // of the planned work
	others   []int32         // the new operations that no asked job waits for
	pending  []int32         // the operations to insert, each after those that it waits for
	was      flat.Times      // the timing of kept
	t        *jobshop.Timetable
	deadline time.Time
	steps    int // that are left
}

// insert offers a schedule for each of the terms. On a large shop a search would not find as much in time.
// The dearest insertion, which moves work within its due dates, ends at the deadline unless that is zero.
func (q *question) insert(ctx context.Context, deadline time.Time) {
	in := &inserter{question: q, ctx: ctx, t: q.retimed.Clone()}
	if !in.divide() {
		return
	}
	last := in.kept
	last.Order = slices.Concat(last.Order, in.pending)
	in.was = in.build(last, false).Clone()
	in.fill(func(t *flat.Times, op int32) bool { return sameSlot(t, &in.was, op) })
	in.rush(false)
	if q.f.Has.Helpers {
		in.rush(true)
	}
	in.deadline = deadline
	if q.best[NoneLate].Schedule == nil || q.best[NoneLate].rank[0] > q.best[Earliest].rank[0] {
		in.fill(func(t *flat.Times, op int32) bool { return t.End[op] <= max(q.limit(q.f.Job[op]), in.was.End[op]) })
	}
}

// divide sets kept and pending. It reports false if planned work waits for a new job.
func (in *inserter) divide() bool {
	f, old := in.f, flat.TimesOf(in.old)
	wanted := slices.Clone(in.asked)
	for _, op := range slices.Backward(f.Topological()) {
		j, parts := f.Job[op], slices.Clone(f.Needs[f.Job[op]])
		for _, other := range f.LinksOf(op) {
			parts = append(parts, f.Job[other])
		}
		for _, part := range parts {
			if in.planned[j] && !in.planned[part] {
				return false
			}
			wanted[part] = wanted[part] || wanted[j] && !in.planned[part]
		}
	}
	in.kept = flat.TimesOf(in.retimed).Plan(0)
	all := in.kept.Order
	if !slices.Contains(old.Machine, -1) {
		in.kept = old.Plan(0)
	}
	in.kept.Order = slices.DeleteFunc(slices.Clone(in.kept.Order), func(op int32) bool { return !in.planned[f.Job[op]] })
	in.kept.NotBefore = make([]int64, f.Ops)
	for _, op := range in.kept.Order {
		in.kept.NotBefore[op] = old.Start[op]
	}
	for _, op := range all {
		switch j := f.Job[op]; {
		case wanted[j]:
			in.pending = append(in.pending, op)
		case !in.planned[j]:
			in.others = append(in.others, op)
		}
		if in.kept.Joins != nil && !in.planned[f.Job[op]] {
			in.kept.Joins[op] = false
		}
	}
	return true
}

// build times a plan that has the pending operations, with all other new work last. If it is lenient,
// planned work that is delayed takes other helpers who end it sooner, and does not wait for its own
// until their next shift.
func (in *inserter) build(p flat.Plan, lenient bool) *flat.Times {
	p.Order = slices.Concat(p.Order, in.others)
	t := flat.TimesOf(in.t)
	var b flat.Builder
	b.Reset(t)
	b.NotBefore = p.NotBefore
	for at := 0; at < len(p.Order); {
		op := p.Order[at]
		mode, with := p.Mode[op], in.f.Room(p.With, op)
		if lenient && in.planned[in.f.Job[op]] && len(in.f.NeedsOf(mode)) > 0 {
			_, end := b.TryWith(op, mode, with)
			if end > in.was.End[op] {
				if _, sooner := b.Try(op, mode); sooner < end {
					b.Append(op, mode)
					at++
					continue
				}
			}
		}
		at += b.Step(p, at)
	}
	in.steps -= len(p.Order)
	return t
}

func (in *inserter) spent() bool {
	return in.steps <= 0 || in.ctx.Err() != nil || !in.deadline.IsZero() && time.Now().After(in.deadline)
}

// fill gives each pending operation the earliest end at which all planned work stays acceptable. Where
// that makes a new job wait too long, it holds the job back and tries again.
func (in *inserter) fill(accepts func(t *flat.Times, op int32) bool) {
	in.steps = passes * max(in.f.Ops, 1000)
	held := in.kept.Clone()
	for range retries {
		p, at := held.Clone(), 0
		for _, op := range in.pending {
			at = in.place(&p, op, at, accepts) + 1
		}
		t := in.build(p, false)
		in.offer(in.t)
		again := false
		for _, breach := range t.Breaches() {
			if op := breach.Op; !in.planned[in.f.Job[op]] && breach.Rule&(flat.MaxWait|flat.Blocking|flat.Keep) != 0 {
				held.NotBefore[op], again = t.Start[op]+breach.By, true
			}
		}
		if !again || in.spent() {
			return
		}
	}
}

// option is a mode with its helpers.
type option struct {
	mode  int32
	with  []int32
	tried int64 // the last start that was tried in a gap
}

func (in *inserter) options(op int32) (options []option) {
	for mode := in.f.ModeAt[op]; mode < in.f.ModeAt[op+1]; mode++ {
		crews := [][]int32{nil}
		for _, need := range in.f.NeedsOf(mode) {
			var longer [][]int32
			for _, helper := range need.Among {
				for _, crew := range crews {
					if len(longer) < mostCrews && !slices.Contains(crew, helper) {
						longer = append(longer, append(slices.Clone(crew), helper))
					}
				}
			}
			crews = longer
		}
		for _, crew := range crews {
			options = append(options, option{mode, crew, -1})
		}
	}
	return options
}

// place inserts op into a plan's order at a position from the given one on, and returns that.
func (in *inserter) place(p *flat.Plan, op int32, from int, accepts func(t *flat.Times, op int32) bool) int {
	t := flat.TimesOf(in.t)
	var b, trial flat.Builder
	b.Reset(t)
	b.NotBefore = p.NotBefore
	// fits times the rest of the order after op. The scan overwrites that as it goes on.
	fits := func(o option, at int) bool {
		trial.Resume(&b)
		trial.AppendWith(op, o.mode, o.with)
		for at < len(p.Order) {
			n := trial.Step(*p, at)
			in.steps -= n
			if slices.ContainsFunc(p.Order[at:at+n], func(other int32) bool { return !accepts(t, other) }) {
				return false
			}
			at += n
		}
		return true
	}
	options := in.options(op)
	best, bestAt, bestEnd := option{mode: p.Mode[op]}, len(p.Order), int64(flat.MaxTime)
	for at := 0; ; at += b.Step(*p, at) {
		last := at == len(p.Order)
		scans := last || at >= from && !in.spent()
		for i := 0; scans && i < len(options); i++ {
			o := &options[i]
			start, end := b.TryWith(op, o.mode, o.with)
			switch {
			case end >= bestEnd:
				continue
			case last:
			case in.was.Start[p.Order[at]] >= start && o.tried != start:
				o.tried = start
			case in.was.Start[p.Order[at]] >= start || !in.inTheWay(p.Order[at], *o, start):
				continue
			}
			if fits(*o, at) {
				best, bestAt, bestEnd = *o, at, end
			}
		}
		if last || in.was.Start[p.Order[at]] >= bestEnd {
			break
		}
	}
	p.Mode[op] = best.mode
	room := in.f.Room(p.With, op)
	for i := copy(room, best.with); i < len(room); i++ {
		room[i] = flat.Nobody
	}
	p.Order = slices.Insert(p.Order, bestAt, op)
	return bestAt
}

// inTheWay reports whether planned work still has an option's machine or one of its helpers at a time.
func (in *inserter) inTheWay(other int32, o option, at int64) bool {
	shared := func(m int32) bool { return m == in.f.Modes[o.mode].Machine || slices.Contains(o.with, m) }
	return in.was.End[other] > at && (shared(in.was.Machine[other]) || slices.ContainsFunc(in.was.Helpers(other), shared))
}

// rush puts the pending operations before all others, and then each with those after it as far back
// as leaves the asked jobs' completions as they are.
func (in *inserter) rush(lenient bool) {
	in.steps = passes * max(in.f.Ops, 1000)
	alone := in.kept.Clone()
	alone.Order = nil
	for i, op := range in.pending {
		in.place(&alone, op, i, nil)
	}
	positions := make([]int, len(in.pending))
	completions := func() (sum float64) {
		p, done := alone, 0
		p.Order = nil
		for i, at := range positions {
			p.Order, done = append(append(p.Order, in.kept.Order[done:at]...), in.pending[i]), at
		}
		p.Order = append(p.Order, in.kept.Order[done:]...)
		t := in.build(p, lenient)
		for j, asked := range in.asked {
			if asked {
				sum += float64(t.Completion(int32(j)))
			}
		}
		return sum
	}
	soonest := completions()
	for i := range positions {
		from := positions[i]
		shift := func(by int) {
			for k := i; k < len(positions); k++ {
				positions[k] = from + by
			}
		}
		shift(sort.Search(len(in.kept.Order)-from, func(by int) bool {
			shift(by + 1)
			return in.spent() || completions() > soonest
		}))
	}
	completions()
	in.offer(in.t)
}
