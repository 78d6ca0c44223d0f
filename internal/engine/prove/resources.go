package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
)

// A resource is a machine that does one task at a time, or a pool that does several.
type resource struct {
	machine int32
	members []member // of an oven
	uses    []use    // by operation

	begin  release
	tasks  []task
	before []learn.Bool // at i*len(tasks)+j: i and j are both present, and i is the earlier
}

// A use is one way in which an operation may take a resource.
type use struct {
	op      int32
	present learn.Bool
	length  int64
	holds
}

// holds are the moments until which a resource is kept.
type holds struct {
	clear []hold // the next setup begins after them
	gone  []hold // the next task starts after them
}

type hold struct {
	until moment
	when  learn.Bool
}

// A release is when a resource is let go: the latest of each kind of hold.
type release struct {
	clear, gone moment
	late        bool // gone matters
}

// A task is all the uses of a resource by one operation, of which at most one is present.
type task struct {
	learn.Task
	op int32
	release
}

func (t task) start() moment { return moment{t.Start, 0} }

// occupancy: work that takes time holds its machine and its helpers. In an oven, its run's leader does.
func (m *model) occupancy(op int32) {
	o := &m.ops[op]
	take := func(machine int32, present learn.Bool, length int64, until moment) *use {
		r := &m.resources[machine]
		r.uses = append(r.uses, use{op, present, length, holds{clear: []hold{{until, present}}}})
		return &r.uses[len(r.uses)-1]
	}
	for k := range o.options {
		option := &o.options[k]
		end, machine := o.start.plus(option.Duration), option.Machine
		switch {
		case option.Duration == 0:
			continue
		case m.shop.IsOven(machine):
			members := m.resources[machine].members
			leader := members[slices.IndexFunc(members, func(a member) bool { return a.option == option })]
			u := take(machine, leader.leads, option.Duration, end)
			for _, g := range append(leader.joined, guest{op, leader.leads}) {
				m.blocking(&u.holds, g.op, machine, g.joins)
			}
			continue
		case m.shop.Resumable[op] && (m.shop.Calendar[machine] != nil || len(option.picks) > 0):
			end = o.end
		}
		u := take(machine, option.chosen, option.Duration, end)
		if m.blocking(&u.holds, op, machine, option.chosen); len(u.clear) == 2 && len(u.gone) == 0 && m.leeway == 0 && !m.handsOnLots(op) {
			u.clear = u.clear[1:] // the next operation starts after the end
		}
		for i, need := range m.shop.NeedsOf(option.number) {
			length, until := option.Duration, end
			if need.For > 0 {
				length = min(length, need.For)
				until = o.start.plus(length)
			}
			for _, p := range option.picks[i] {
				take(p.machine, p.chosen, length, until)
			}
		}
	}
}

// blocking: an operation keeps its machine until its job's next one starts. If that one is on the same
// machine, the setup for it need not wait.
func (m *model) blocking(h *holds, op, machine int32, when learn.Bool) {
	if !m.ops[op].blocks {
		return
	}
	leaves := m.ops[op].leaves
	if m.shop.Setups[machine].Longest > 0 {
		if stays := m.busyOn(op+1, machine); stays != learn.False {
			h.gone = append(h.gone, hold{leaves, when})
			when = m.both(when, stays.Not())
		}
	}
	h.clear = append(h.clear, hold{leaves, when})
}

// busyOn returns the Bool that an operation takes time on a machine, as its own.
func (m *model) busyOn(op, machine int32) learn.Bool {
	var chosen []learn.Bool
	for _, o := range m.ops[op].options {
		if o.Machine == machine && o.Duration > 0 {
			chosen = append(chosen, o.chosen)
		}
	}
	return m.anyOf(chosen...)
}

// capacity: a machine does one thing at a time, from when it is free.
func (m *model) capacity(r *resource) {
	if len(r.uses) == 0 {
		return
	}
	if members := m.pools[r.machine]; len(members) > 1 {
		m.pool(r, members)
		return
	}
	fixed := holds{clear: []hold{{m.at(m.shop.Free[r.machine]), learn.True}}}
	for _, f := range m.shop.Fixed {
		if f.Machine == r.machine && f.End > f.Start {
			m.blocking(&fixed, f.Op, r.machine, learn.True)
		}
	}
	r.begin = m.releaseOf(fixed, learn.True)
	for rest := r.uses; len(rest) > 0; {
		u, present := rest[0], []learn.Bool{rest[0].present}
		for rest = rest[1:]; len(rest) > 0 && rest[0].op == u.op; rest = rest[1:] {
			present, u.length = append(present, rest[0].present), min(u.length, rest[0].length)
			u.clear, u.gone = append(u.clear, rest[0].clear...), append(u.gone, rest[0].gone...)
		}
		if u.present = m.anyOf(present...); len(present) > 1 {
			u.clear = append(u.clear, hold{m.ops[u.op].start.plus(u.length), u.present})
		}
		r.tasks = append(r.tasks, task{learn.Task{Start: m.ops[u.op].start.Var, Length: u.length, Present: u.present}, u.op, m.releaseOf(u.holds, u.present)})
	}
	m.overlap(r)
	m.setups(r)
}

// releaseOf returns a release that is right whenever a Bool is true.
func (m *model) releaseOf(h holds, present learn.Bool) release {
	latest := func(holds []hold) moment {
		if len(holds) == 1 && holds[0].when == present {
			return holds[0].until
		}
		var last int64
		for _, h := range holds {
			last = max(last, m.High(h.until.Var)+h.until.offset)
		}
		all := moment{m.NewVar(0, last), 0}
		for _, h := range holds {
			m.precede(h.until, all, h.when)
		}
		return all
	}
	if len(h.gone) == 0 {
		return release{clear: latest(h.clear)}
	}
	return release{latest(h.clear), latest(h.gone), true}
}

// overlap: of two tasks on a resource, one comes first. How long before is for setups to say.
func (m *model) overlap(r *resource) {
	n := len(r.tasks)
	r.before = make([]learn.Bool, n*n)
	tasks := make([]learn.Task, n)
	for i, a := range r.tasks {
		tasks[i], r.before[i*n+i] = a.Task, learn.False
		for j, b := range r.tasks[:i] {
			switch {
			case m.ordered(b.op, a.op):
				r.before[j*n+i], r.before[i*n+j] = m.both(a.Present, b.Present), learn.False
			case m.ordered(a.op, b.op):
				r.before[i*n+j], r.before[j*n+i] = m.both(a.Present, b.Present), learn.False
			default:
				r.before[j*n+i], r.before[i*n+j] = m.either(a.Present, b.Present)
			}
		}
	}
	if n > 2 {
		m.Disjoint(tasks, r.before)
	}
}

// ordered reports whether one operation comes before another on any machine that they share, whatever
// the search decides.
func (m *model) ordered(a, b int32) bool {
	return a < b && m.shop.Job[a] == m.shop.Job[b] || m.scope.keeps(a, b)
}

// pool: no more helpers are busy than there are. One who is not free yet counts as busy.
func (m *model) pool(r *resource, members []int32) {
	var uses []learn.Use
	for _, u := range r.uses {
		until := u.clear[0].until
		uses = append(uses, learn.Use{Start: m.ops[u.op].start.Var, End: until.Var, Offset: until.offset, Present: u.present})
	}
	for _, helper := range members {
		if free := m.shop.Free[helper]; free > 0 {
			uses = append(uses, learn.Use{Start: m.origin, End: m.origin, Offset: free, Present: learn.True})
		}
	}
	m.Cumulative(uses, len(members))
}
