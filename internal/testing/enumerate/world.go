package enumerate

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
)

// world is a shop, and the steps of a schedule so far.
type world struct {
	shop     *jobshop.Shop
	horizon  int64
	machines []machine
	jobs     []jobshop.Job
	ops      []*operation
	last     []*operation // by job
	steps    []*step      // the unfixed ones
}

type machine struct {
	jobshop.Machine

	open   []bool // by tick
	free   int64  // of fixed work
	family string // of the last fixed work
	fixed  []*staffed
}

type operation struct {
	jobshop.Operation

	number        int
	job           *jobshop.Job
	before, after *operation
	parts         []*operation // the last ones of the jobs that it waits for
	ways          []*staffed
	way           *staffed
	step          *step // nil until it is placed
}

// staffed is a mode with its helpers.
type staffed struct {
	*jobshop.Mode

	op      *operation
	oven    bool
	helpers []int
	crew    []int // whose working time it follows
	uses    []int // the machine and the helpers, if it takes time
}

// step is an operation in its slot, or a run.
type step struct {
	members    []*staffed
	start, end int64
	setup      int64
	previous   [][]*staffed // for each machine that it uses, the work before it there
}

func read(shop *jobshop.Shop, horizon int64) *world {
	w := &world{shop: shop, horizon: horizon, jobs: make([]jobshop.Job, shop.NumJobs())}
	for m := range shop.NumMachines() {
		own := machine{Machine: shop.Machine(m), open: make([]bool, horizon)}
		for t := range horizon {
			own.open[t] = isOpen(&own.Machine, t)
		}
		own.free = own.Ready
		w.machines = append(w.machines, own)
	}
	for j := range w.jobs {
		w.jobs[j] = shop.Job(j)
		var before *operation
		for _, given := range w.jobs[j].Operations {
			o := &operation{Operation: given, number: len(w.ops), job: &w.jobs[j], before: before}
			if before != nil {
				before.after = o
			}
			w.addWays(o)
			w.ops, before = append(w.ops, o), o
		}
		w.last = append(w.last, before)
	}
	for _, o := range w.ops {
		for _, part := range o.job.After {
			o.parts = append(o.parts, w.last[part])
		}
	}
	return w
}

func isOpen(m *jobshop.Machine, t int64) bool {
	within := func(i jobshop.Interval) bool { return i.Start <= t && t < i.End }
	if slices.ContainsFunc(m.Downtime, within) {
		return false
	}
	if m.Shifts.Period > 0 && !m.Shifts.Once {
		t %= m.Shifts.Period
	}
	return m.Shifts.Period == 0 || slices.ContainsFunc(m.Shifts.Open, within)
}

func (o *operation) family() string { return cmp.Or(o.Family, o.job.Name) }

// addWays lists an operation's ways, the cheapest first, or places it if it is fixed.
func (w *world) addWays(o *operation) {
	if o.Fixed != nil {
		w.fix(o)
		return
	}
	slices.SortStableFunc(o.Modes, func(a, b jobshop.Mode) int { return cmp.Compare(a.Price, b.Price) })
	var staff func(mode *jobshop.Mode, helpers, crew []int)
	staff = func(mode *jobshop.Mode, helpers, crew []int) {
		switch {
		case mode.Duration == 0:
			o.ways = append(o.ways, &staffed{Mode: mode, op: o, crew: crew})
		case len(helpers) == len(mode.Needs):
			o.ways = append(o.ways, &staffed{mode, o, w.machines[mode.Machine].Batch > 0, helpers, crew, append([]int{mode.Machine}, helpers...)})
		default:
			need := mode.Needs[len(helpers)]
			for _, helper := range need.Among {
				if helper == mode.Machine || slices.Contains(helpers, helper) {
					continue
				}
				more := slices.Clip(crew)
				if need.For == 0 {
					more = append(more, helper)
				}
				staff(mode, append(slices.Clip(helpers), helper), more)
			}
		}
	}
	for i := range o.Modes {
		staff(&o.Modes[i], nil, []int{o.Modes[i].Machine})
	}
}

func (w *world) fix(o *operation) {
	crew := append([]int{o.Fixed.Machine}, o.FixedHelpers...)
	o.way = &staffed{Mode: &jobshop.Mode{Machine: o.Fixed.Machine}, op: o, helpers: o.FixedHelpers, crew: crew}
	o.step = &step{start: o.Fixed.Start, end: o.Fixed.End}
	for t := o.Fixed.Start; t < o.Fixed.End; t++ {
		if w.works(crew, t) {
			o.way.Duration++
		}
	}
	if o.Fixed.End == o.Fixed.Start {
		return
	}
	for _, m := range crew {
		own := &w.machines[m]
		if !slices.ContainsFunc(own.fixed, func(other *staffed) bool { return other.op.Fixed.Start > o.Fixed.Start }) {
			own.family = o.family()
		}
		own.free, own.fixed = max(own.free, o.Fixed.End), append(own.fixed, o.way)
	}
}

// push adds a step at the end of its machines' queues, and returns the way back.
func (w *world) push(st *step) (undo func()) {
	restore, first := w.save(), st.members[0]
	for i, m := range first.uses {
		previous, family := w.machines[m].fixed, w.machines[m].family
		for _, other := range w.steps {
			if slices.Contains(other.members[0].uses, m) {
				previous, family = other.members, other.members[0].op.family()
			}
		}
		st.previous = append(st.previous, previous)
		for _, setup := range w.machines[m].Setups {
			if i == 0 && setup.From == family && setup.To == first.op.family() {
				st.setup = setup.Duration
			}
		}
	}
	for _, member := range st.members {
		member.op.way, member.op.step = member, st
	}
	w.steps = append(w.steps, st)
	return func() {
		for _, member := range st.members {
			member.op.step = nil
		}
		w.steps = w.steps[:len(w.steps)-1]
		restore()
	}
}

// save returns a function that gives the steps the times that they have now.
func (w *world) save() (restore func()) {
	times := make([][2]int64, len(w.steps))
	for i, st := range w.steps {
		times[i] = [2]int64{st.start, st.end}
	}
	return func() {
		for i, own := range times {
			w.steps[i].start, w.steps[i].end = own[0], own[1]
		}
	}
}
