package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// A resource is a machine that does one task at a time, or a capacity or a pool that does several.
type resource struct {
	machine int32
	members []member // of an oven
	uses    []use    // by operation

	begin  release
	tasks  []task
	before []lcg.Bool // at i*len(tasks)+j: i and j are both present, and i is the earlier
}

// A use is one way in which an operation may take a resource.
type use struct {
	op             int32
	setting        bool // it is the setup before the operation
	start          moment
	present        lcg.Bool
	length, amount int64
	holds
}

// holds are the moments until which a resource is kept.
type holds struct {
	clear []hold // the next setup begins after them
	gone  []hold // the next task starts after them
}

type hold struct {
	until moment
	when  lcg.Bool
}

// A release is when a resource is let go: the latest of each kind of hold.
type release struct {
	clear, gone moment
	late        bool // gone matters
}

// A task is all the uses of a resource by one operation or its setup, of which at most one is present.
type task struct {
	lcg.Task
	op      int32
	setting bool
	release
}

func (t task) start() moment { return moment{t.Start, 0} }

// occupancy: work that takes time holds its machine and its helpers. In an oven, its run's leader does.
func (m *model) occupancy(op int32) {
	o := &m.ops[op]
	take := func(machine int32, present lcg.Bool, length, amount int64, until moment) *use {
		r := &m.resources[machine]
		r.uses = append(r.uses, use{op, false, o.start, present, length, amount, holds{clear: []hold{{until, present}}}})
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
			u := take(machine, leader.leads, option.Duration, 1, end)
			o.uses = append(o.uses, pick{machine, leader.leads})
			m.closes(op, o.end, machine, option.chosen)
			for _, g := range leader.run() {
				m.blocking(&u.holds, g.op, machine, g.joins)
			}
			continue
		case m.shop.Resumable[op] && (m.shop.Calendar[machine] != nil || len(option.picks) > 0):
			end = o.end
		}
		u := take(machine, option.chosen, option.Duration, m.shop.SizeOf(op), end)
		o.uses = append(o.uses, pick{machine, option.chosen})
		m.closes(op, end, machine, option.chosen)
		m.blocking(&u.holds, op, machine, option.chosen)
		if len(u.clear) == 2 && len(u.gone) == 0 && m.leavesAtOnce(op) && !m.handsOnLots(op) {
			u.clear = u.clear[1:] // the next operation starts after the end
		}
		for i, need := range m.shop.NeedsOf(option.number) {
			length, until := option.Duration, end
			if need.For > 0 {
				length = min(length, need.For)
				until = o.start.plus(length)
			}
			for _, p := range option.picks[i] {
				take(p.machine, p.chosen, length, need.Amount, until)
				m.closes(op, until, p.machine, p.chosen)
			}
		}
	}
}

// busyOn returns the Bool that an operation takes time on a machine, as its own.
func (m *model) busyOn(op, machine int32) lcg.Bool {
	var chosen []lcg.Bool
	for _, o := range m.ops[op].options {
		if o.Machine == machine && o.Duration > 0 {
			chosen = append(chosen, o.chosen)
		}
	}
	return m.anyOf(chosen...)
}

// share states the rule by which a machine serves its uses.
func (m *model) share(r *resource) {
	switch members := m.pools[r.machine]; {
	case len(r.uses) == 0:
	case len(members) > 1:
		m.pool(r, members)
	case m.shop.IsCapacity(r.machine):
		m.capacity(r)
	default:
		m.disjunctive(r)
	}
}

// disjunctive: a machine does one thing at a time, from when it is free.
func (m *model) disjunctive(r *resource) {
	fixed := holds{clear: []hold{{m.at(m.shop.Free[r.machine]), lcg.True}}}
	for _, f := range m.shop.Fixed {
		if f.Machine == r.machine && f.End > f.Start {
			m.blocking(&fixed, f.Op, r.machine, lcg.True)
		}
	}
	r.begin = m.releaseOf(fixed, lcg.True)
	for rest := r.uses; len(rest) > 0; {
		u, present := rest[0], []lcg.Bool{rest[0].present}
		for rest = rest[1:]; len(rest) > 0 && rest[0].op == u.op && rest[0].setting == u.setting; rest = rest[1:] {
			present, u.length = append(present, rest[0].present), min(u.length, rest[0].length)
			u.clear, u.gone = append(u.clear, rest[0].clear...), append(u.gone, rest[0].gone...)
		}
		if u.present = m.anyOf(present...); len(present) > 1 {
			u.clear = append(u.clear, hold{u.start.plus(u.length), u.present})
		}
		r.tasks = append(r.tasks, task{lcg.Task{Start: u.start.Var, Length: u.length, Present: u.present}, u.op, u.setting, m.releaseOf(u.holds, u.present)})
	}
	m.overlap(r)
	m.setups(r)
}

// releaseOf returns a release that is right whenever a Bool is true.
func (m *model) releaseOf(h holds, present lcg.Bool) release {
	if len(h.gone) == 0 {
		return release{clear: m.latest(h.clear, present)}
	}
	return release{m.latest(h.clear, present), m.latest(h.gone, present), true}
}

// latest returns a moment that is no earlier than any hold that applies, whenever a Bool is true.
func (m *model) latest(holds []hold, present lcg.Bool) moment {
	holds = slices.DeleteFunc(slices.Clone(holds), func(h hold) bool { return h.when == lcg.False })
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

// overlap: of two tasks on a resource, one comes first. How long before is for setups to say.
func (m *model) overlap(r *resource) {
	n := len(r.tasks)
	r.before = make([]lcg.Bool, n*n)
	tasks := make([]lcg.Task, n)
	for i, a := range r.tasks {
		tasks[i], r.before[i*n+i] = a.Task, lcg.False
		for j, b := range r.tasks[:i] {
			switch {
			case m.ordered(b.op, a.op):
				r.before[j*n+i], r.before[i*n+j] = m.both(a.Present, b.Present), lcg.False
			case m.ordered(a.op, b.op) || a.op == b.op: // a setup is listed after its operation
				r.before[i*n+j], r.before[j*n+i] = m.both(a.Present, b.Present), lcg.False
			default:
				r.before[j*n+i], r.before[i*n+j] = m.either(a.Present, b.Present)
			}
		}
	}
	if n > 2 {
		m.Disjunctive(tasks, r.before)
	}
}

// ordered reports whether one operation comes before another on any machine that they share, whatever
// the search decides.
func (m *model) ordered(a, b int32) bool {
	return a < b && m.chain[a] == m.chain[b] || m.scope.keeps(a, b)
}
