package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// diary is the board of any shop. A job goes into the gaps that the others leave, so those are first
// closed up or pushed apart, and all is timed again afterwards. That takes O(N), so a large shop
// has it done only now and then.
type diary struct {
	inserter
	builder flat.Builder
	timer   timing.Timer
	list    *anneal.List
	mean    float64 // duration
	stopped func() bool
	timed   float64 // the share of the moves for which all is timed again

	kept     flat.Times
	keptCost int64
	cost     int64
	touched  []int32 // the jobs of the change
	whole    bool    // the change is to all of them
	stale    bool    // the pages are not those of the times
	unbroken *flat.Shop
	waits    []int64
}

func newDiary(shop *flat.Shop, w flat.Weights) *diary {
	d := &diary{kept: flat.NewTimes(shop), list: anneal.NewList(shop, w)}
	d.book = book{
		shop: shop, times: flat.NewTimes(shop), mode: make([]int32, shop.Ops), pages: make([][]booking, shop.Machines),
		in: make([]bool, shop.Jobs), holders: map[int32][]int32{},
	}
	d.weights, d.floor, d.bias, d.asked = w, make([]int64, len(shop.Modes)), make([]float64, len(shop.Modes)), make([]int32, shop.Ops)
	for _, f := range shop.Fixed {
		if shop.Blocks(f.Op) && f.End > f.Start {
			d.holders[f.Machine] = append(d.holders[f.Machine], f.Op)
		}
	}
	d.mean, d.slope = shop.MeanDuration(), float64(max(1, w.Makespan+w.MaxTardiness+w.Tardiness+w.FlowTime))
	const alwaysTimed = 300 // operations
	d.timed = alwaysTimed * alwaysTimed / float64(shop.Ops) / float64(shop.Ops)
	return d
}

func assign(to, from *flat.Times) {
	copy(to.Machine, from.Machine)
	copy(to.Start, from.Start)
	copy(to.End, from.End)
	copy(to.With, from.With)
}

func (d *diary) load(t *flat.Times) int64 {
	assign(&d.times, t)
	d.fillIn(true)
	d.reach, d.whole, d.stale, d.timer.Hasty, d.unbroken = d.shop.Ops, true, true, true, d.shop
	if !slices.ContainsFunc(t.Breaches(), func(b flat.Breach) bool { return b.Rule == flat.Blocking }) {
		shop := *d.shop // no move breaks blocking, and it is slow to check
		shop.Has.Blocking, d.unbroken = false, &shop
	}
	d.cost = d.judge()
	d.keep()
	if d.whole = true; !d.tighten(d.plan()) || d.judge() > d.keptCost {
		d.revert()
	}
	d.cost = d.judge()
	return d.cost
}

func (d *diary) fillIn(in bool) {
	for j := range d.in {
		d.in[j] = in
	}
}

func (d *diary) judge() int64 {
	w, view := d.weights, d.times
	w.Fine, view.Shop = 0, d.unbroken
	return d.weights.Fined(w.Of(&d.times), view.Excess())
}

func (d *diary) write(t *flat.Times) { assign(t, &d.kept) }

func (d *diary) span(job int32) (start, end int64) {
	return d.kept.Start[d.shop.Open[job]], d.kept.End[d.shop.Last(job)]
}

func (d *diary) keep() {
	assign(&d.kept, &d.times)
	d.keptCost, d.touched, d.whole = d.cost, nil, false
}

func (d *diary) revert() {
	d.stale = d.stale || d.whole
	for _, job := range d.touched {
		if d.in[job] && !d.stale {
			d.takeOut(job)
		}
	}
	assign(&d.times, &d.kept)
	for _, job := range d.touched {
		if d.in[job] = true; !d.stale {
			d.putBack(job)
		}
	}
	d.cost, d.touched, d.whole = d.keptCost, nil, false
}

// takeOut reports false if the other jobs then need new times.
func (d *diary) takeOut(job int32) bool {
	fine := true
	for op := d.shop.Open[job]; op <= d.shop.Last(job); op++ {
		if !d.stale {
			fine = d.strike(op) && fine
		}
		d.times.End[op] = d.times.Start[op]
	}
	d.in[job] = false
	return fine
}

func (d *diary) putBack(job int32) {
	for op := d.shop.Open[job]; op <= d.shop.Last(job); op++ {
		d.rebook(op)
	}
}

func (d *diary) rebook(op int32) {
	d.mode[op] = d.times.ModeOf(op)
	d.enter(op)
	d.hold(op)
}

// refill writes the pages anew, given the operations in the order of their machines' queues.
func (d *diary) refill(order []int32) {
	for m := range d.pages {
		d.pages[m] = d.pages[m][:0]
	}
	for _, op := range order {
		d.rebook(op)
	}
	d.stale = false
}

// plan returns the plan of the jobs that are in.
func (d *diary) plan() flat.Plan {
	plan := d.times.Plan(0)
	plan.Order = slices.DeleteFunc(plan.Order, func(op int32) bool { return !d.in[d.shop.Job[op]] })
	return plan
}

// retime gives the jobs that are in the times of a plan. A wait that is broken may stay so.
func (d *diary) retime(plan flat.Plan) bool {
	t := &d.times
	d.waits = append(d.waits[:0], d.shop.MaxWait...)
	for op, wait := range d.waits {
		if wait != flat.NoLimit && d.in[d.shop.Job[op]] {
			d.waits[op] = max(wait, t.Start[op+1]-t.End[op])
		}
	}
	if d.whole, d.stale = true, true; len(d.waits) > 0 {
		d.timer.Waits = d.waits
	}
	return d.timer.Time(t, plan)
}

// tighten gives all jobs the best times that are quick to find.
func (d *diary) tighten(plan flat.Plan) bool {
	if !d.retime(plan) {
		return false
	}
	d.timer.Quick(&d.weights)
	return true
}

func (d *diary) move(jobs []int32, limit int64, rng *quickrand.Source) (cost int64, ok bool) {
	if len(jobs) == 0 {
		return 0, false
	}
	global := rng.Float64() < d.timed
	if global && rng.IntN(2) == 0 {
		plan := d.plan()
		ok = d.list.Vary(&plan, rng.Uint64()) && d.tighten(plan)
	} else {
		ok = d.reinsert(jobs, global, rng) && (d.whole || d.gains(jobs, limit))
	}
	if ok {
		d.cost = d.judge()
	}
	return d.cost, ok
}

func (d *diary) reinsert(jobs []int32, global bool, rng *quickrand.Source) bool {
	if d.stale && !global {
		d.refill(d.plan().Order)
	}
	d.touched, d.stale, d.turn = jobs, d.stale || global, rng.IntN(1<<20)
	for _, job := range jobs {
		global = !d.takeOut(job) || global
	}
	if global {
		plan := d.plan()
		if rng.IntN(3) != 0 {
			d.makeRoom(&plan, jobs[rng.IntN(len(jobs))], rng)
		}
		if !d.retime(plan) {
			return false
		}
		d.refill(plan.Order)
	}
	for _, job := range jobs {
		if !d.insert(d.shop.Open[job], d.shop.Last(job), d.wishFor(job, rng), 100) {
			return false
		}
	}
	return !global || d.tighten(d.plan())
}

// makeRoom delays all that starts after some moment, mostly one in which a job was done.
func (d *diary) makeRoom(plan *flat.Plan, job int32, rng *quickrand.Source) {
	start, end := d.span(job)
	at := start + int64(float64(end-start)*(3*rng.Float64()-1.5))
	by := int64(d.mean * 4 * rng.Float64() * rng.Float64())
	plan.NotBefore = make([]int64, d.shop.Ops)
	for _, op := range plan.Order {
		if d.kept.Start[op] >= at {
			plan.NotBefore[op] = d.kept.Start[op] + by
		}
	}
}

func (d *diary) wishFor(job int32, rng *quickrand.Source) wish {
	s, t := d.shop, &d.kept
	start, end := d.span(job)
	length := float64(end-start) + d.mean
	w := wish{rng: rng, from: start - int64(length*(6*rng.Float64()-0.5))}
	if due := s.Due[job]; d.weights.Earliness != 0 && due != flat.NoDue && rng.IntN(4) != 0 {
		w.from = due - int64(length*(0.5+rng.Float64()))
	}
	if rng.IntN(2) == 0 {
		w.noise = 4 * d.mean * rng.Float64()
	}
	for op := s.Open[job]; op < s.Last(job); op++ {
		w.grace = max(w.grace, t.Start[op+1]-t.End[op]-s.WaitAfter(op))
	}
	w.grace = min(w.grace, int64(float64(w.grace+1)*2*rng.Float64()))
	return w
}

// gains reports whether the jobs end about as early as before. A maximum does not show that they do
// not until it is too late.
func (d *diary) gains(jobs []int32, limit int64) bool {
	var delay float64
	for _, job := range jobs {
		last := d.shop.Last(job)
		delay += float64(d.times.End[last] - d.kept.End[last])
	}
	return delay*float64(d.weights.Makespan+d.weights.MaxTardiness)/4 <= float64(limit-d.keptCost)
}
