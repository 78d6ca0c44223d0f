package enumerate

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
)

// world is a shop with a choice of routes and jobs, and the steps of a schedule so far.
type world struct {
	shop      *jobshop.Shop
	horizon   int64
	machines  []machine
	materials []jobshop.Material
	trips     map[[2]string]int64
	jobs      []job
	ops       []*operation // those that are done
	fixed     []*step
	steps     []*step // the unfixed ones
	work      int64
}

type machine struct {
	jobshop.Machine

	open   []bool   // by tick
	family string   // of the last fixed work
	last   []*claim // the latest, or else all of fixed work
}

type job struct {
	jobshop.Job

	ops []*operation // none if it is declined
}

type operation struct {
	jobshop.Operation

	ref           jobshop.Ref
	number        int
	job           *job
	before, after *operation   // in its chain
	parts         []*operation // the ends of the chains of the jobs that it waits for
	links         []*operation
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
}

// step is an operation in its slot, or a run.
type step struct {
	members    []*staffed
	start, end int64
	setup      int64
	setter     int
	claims     []*claim
	waits      []wait
}

const nobody = -1

func (st *step) fixed() bool { return st.members[0].op.Fixed != nil }

func read(shop *jobshop.Shop, horizon int64) *world {
	logistics := shop.Logistics()
	w := &world{shop: shop, horizon: horizon, materials: logistics.Materials, trips: map[[2]string]int64{}}
	for m := range shop.NumMachines() {
		own := machine{Machine: shop.Machine(m), open: make([]bool, horizon)}
		for t := range horizon {
			own.open[t] = isOpen(&own.Machine, t)
		}
		w.machines = append(w.machines, own)
	}
	for _, trip := range logistics.Travel {
		w.trips[[2]string{trip.From, trip.To}] = trip.Duration
	}
	return w
}

// choices returns the lists of positions that can be all that is done of a job.
func choices(job jobshop.Job) (all [][]int) {
	var routes []string
	for _, o := range job.Operations {
		if o.Route != "" && !slices.Contains(routes, o.Route) {
			routes = append(routes, o.Route)
		}
	}
	if routes == nil {
		routes = []string{""}
	}
	for _, route := range routes {
		var done []int
		for k, o := range job.Operations {
			if o.Route == "" || o.Route == route {
				done = append(done, k)
			}
		}
		all = append(all, done)
	}
	if job.Penalty != nil {
		all = append(all, nil)
	}
	return slices.DeleteFunc(all, func(done []int) bool {
		for k, o := range job.Operations {
			if o.Fixed != nil && !slices.Contains(done, k) {
				return true
			}
		}
		return false
	})
}

// choose begins anew with the given operations of each job. It reports false if one waits for a declined
// job, or comes before a fixed one.
func (w *world) choose(done [][]int) bool {
	w.jobs, w.ops, w.fixed = make([]job, len(done)), nil, nil
	for m := range w.machines {
		w.machines[m].family, w.machines[m].last = "", nil
	}
	for j, positions := range done {
		own := &w.jobs[j]
		own.Job = w.shop.Job(j)
		for i, k := range positions {
			o := &operation{Operation: own.Operations[k], ref: jobshop.Ref{Job: j, Operation: k}, number: len(w.ops), job: own}
			if i > 0 && !o.Parallel {
				o.before = own.ops[i-1]
				o.before.after = o
			}
			if o.Fixed != nil && o.before != nil && o.before.Fixed == nil {
				return false
			}
			w.addWays(o)
			w.ops, own.ops = append(w.ops, o), append(own.ops, o)
		}
	}
	return !slices.ContainsFunc(w.ops, func(o *operation) bool { return o.Fixed == nil && !w.link(o) })
}

// link finds what an operation waits for outside its chain, and reports false if that is a declined job.
func (w *world) link(o *operation) bool {
	for _, part := range o.job.After {
		if len(w.jobs[part].ops) == 0 {
			return false
		}
		o.parts = append(o.parts, w.jobs[part].ends()...)
	}
	for _, ref := range o.After {
		others := w.jobs[ref.Job].ops
		if len(others) == 0 {
			return false
		}
		if i := slices.IndexFunc(others, func(other *operation) bool { return other.ref == ref }); i >= 0 {
			o.links = append(o.links, others[i])
		}
	}
	return true
}

// ends returns the last operation of each chain.
func (j *job) ends() []*operation {
	return slices.DeleteFunc(slices.Clone(j.ops), func(o *operation) bool { return o.after != nil })
}

func (o *operation) size() int64 { return *cmp.Or(o.Size, new(int64(1))) }

// waitsFor returns all that must be placed before it.
func (o *operation) waitsFor() []*operation {
	all := slices.Concat(o.parts, o.links)
	if o.before != nil {
		all = append(all, o.before)
	}
	return all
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
			o.ways = append(o.ways, &staffed{mode, o, w.machines[mode.Machine].Batch > 0, helpers, crew})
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
	o.step = &step{members: []*staffed{o.way}, start: o.Fixed.Start, end: o.Fixed.End, setter: nobody}
	for t := o.Fixed.Start; t < o.Fixed.End; t++ {
		if w.works(crew, t) {
			o.way.Duration++
		}
	}
	o.step.claim()
	w.fixed = append(w.fixed, o.step)
	for _, c := range o.step.claims {
		m := &w.machines[c.machine]
		if !slices.ContainsFunc(m.last, func(other *claim) bool { return other.step.start > o.Fixed.Start }) {
			m.family = o.family()
		}
		if m.Capacity == 0 {
			m.last = append(m.last, c)
		}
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
