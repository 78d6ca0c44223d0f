// Package line searches the order of whole jobs in a flow shop, where the jobs pass the machines in
// one order. A job that overtakes another there seldom gains, and a search that moves single
// operations cannot take a job past another on all machines at once.
//
// It works on a simplified shop, the [Line]. Its caller times each order on the real one.
package line

import (
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// known lists the rules, among those that not every search honours, that a line may have. Longest waits
// must all be 0, and prices are constant without a choice of modes.
const known = flat.MaxWait | flat.Price

// Line is a shop in which every job visits every stage, in working time. A stage that a job skips or
// has behind it takes no time, and a job's lags only bring its due date forward. It is never changed.
type Line struct {
	shop    *flat.Shop
	weights flat.Weights

	jobs, stages int
	forward      direction
	backward     direction // the mirror image: the last stage first, and each setup from the later job
	families     int
	family       []int32 // by job; family 0 stands for the start and the end of the order
	ready, due   []int64 // by job
	mean         float64 // duration of an operation
	noWait       bool
	staggered    bool // the jobs are not all ready at once
	exact        bool // nothing was simplified
}

// direction holds what differs between a line and its mirror image.
type direction struct {
	work   []int64 // by job and stage
	setups []int64 // by earlier family, later family and stage
	free   []int64 // by stage, when it can begin
}

// Of returns the line of a shop, or nil if its jobs share no route, or it has a rule or a cost that
// a line does not know. It takes linear time, but for a table of setups.
func Of(shop *flat.Shop, w flat.Weights) *Line {
	if !knows(shop, w) {
		return nil
	}
	route := routeOf(shop)
	open, pairs := shop.Ops-len(shop.Fixed), shop.Jobs*len(route)
	if len(route) < 2 || float64(open) < leastVisits*float64(pairs) {
		return nil
	}
	l := &Line{shop: shop, weights: w, jobs: shop.Jobs, stages: len(route), noWait: shop.Has.MaxWait}
	l.exact = open == pairs && !shop.Has.Calendars && !shop.Has.Lags && !shop.Has.Zero
	l.readWork(route)
	l.readDates(route)
	if !l.readSetups(route) {
		return nil
	}
	return l
}

func knows(shop *flat.Shop, w flat.Weights) bool {
	has := &shop.Has
	switch {
	case shop.Rules(w)&^known != 0, has.Flexible, has.Assembly:
		return false
	case w.Custom != nil, w.MaxTardiness != 0, w.Moved != 0, w.Setup != 0 && has.Setups:
		return false
	case w.Makespan|w.Tardiness|w.Tardy|w.FlowTime == 0:
		return false
	case shop.Jobs < leastJobs, w.Makespan != 0 && shop.Jobs > mostJobs:
		return false
	}
	for op, wait := range shop.MaxWait {
		if op := int32(op); wait != 0 && !shop.IsFixed(op) && op != shop.Last(shop.Job[op]) {
			return false
		}
	}
	return true
}

// routeOf returns the machines that have work, in an order that every job follows, or nil if there is none.
func routeOf(shop *flat.Shop) []int32 {
	next := make([][]int32, shop.Machines)
	waits, used := make([]int, shop.Machines), make([]bool, shop.Machines)
	for job, first := range shop.Open {
		for op := first; op < shop.First[job+1]; op++ {
			machine := shop.ModesOf(op)[0].Machine
			used[machine] = true
			if op > first {
				before := shop.ModesOf(op - 1)[0].Machine
				next[before] = append(next[before], machine)
				waits[machine]++
			}
		}
	}
	var route []int32
	for machine, n := range waits {
		if used[machine] && n == 0 {
			route = append(route, int32(machine))
		}
	}
	for i := 0; i < len(route); i++ {
		for _, machine := range next[route[i]] {
			waits[machine]--
			if waits[machine] == 0 {
				route = append(route, machine)
			}
		}
	}
	if slices.Max(waits) > 0 {
		return nil
	}
	return route
}

func (l *Line) readWork(route []int32) {
	shop, m := l.shop, l.stages
	stageOf := make([]int, shop.Machines)
	for stage, machine := range route {
		stageOf[machine] = stage
	}
	l.forward.work, l.backward.work = make([]int64, l.jobs*m), make([]int64, l.jobs*m)
	for job, first := range shop.Open {
		for op := first; op < shop.First[job+1]; op++ {
			mode := shop.ModesOf(op)[0]
			stage := stageOf[mode.Machine]
			l.forward.work[job*m+stage] = mode.Duration
			l.backward.work[job*m+m-1-stage] = mode.Duration
			l.mean += float64(mode.Duration) / float64(l.jobs*m)
		}
	}
}

// readDates counts releases in the working time of the first machine, and due dates in that of the last.
func (l *Line) readDates(route []int32) {
	shop := l.shop
	worked := func(machine int32, until int64) int64 {
		if !shop.Has.Calendars || until == flat.NoDue || until < 0 {
			return until
		}
		return shop.Calendar[machine].Worked(until)
	}
	for _, machine := range route {
		l.forward.free = append(l.forward.free, worked(machine, shop.Free[machine]))
	}
	l.backward.free = make([]int64, l.stages)
	for job, first := range shop.Open {
		due := worked(route[l.stages-1], shop.Due[job])
		for op := first; op < shop.Last(int32(job)); op++ {
			due -= shop.Lag[op]
		}
		l.due = append(l.due, due)
		l.ready = append(l.ready, worked(route[0], shop.Ready[job]))
	}
	l.staggered = slices.Min(l.ready) != slices.Max(l.ready)
}

// readSetups puts jobs whose operations agree in their families into one family. It reports false if
// there are too many.
func (l *Line) readSetups(route []int32) bool {
	shop, m := l.shop, l.stages
	l.family = make([]int32, l.jobs)
	byStage := [][]int32{make([]int32, m)} // by family of the line, those of the shop
	for stage, machine := range route {
		byStage[0][stage] = shop.LastFamily[machine]
	}
	numbers := map[string]int32{}
	for job := 0; job < l.jobs && shop.Has.Setups; job++ {
		own := l.familiesOf(job, route)
		key := fmt.Sprint(own)
		if numbers[key] == 0 {
			numbers[key] = int32(len(byStage))
			byStage = append(byStage, own)
		}
		l.family[job] = numbers[key]
	}
	f := len(byStage)
	if f*f*m > mostSetups {
		return false
	}
	l.families = f
	l.forward.setups, l.backward.setups = make([]int64, f*f*m), make([]int64, f*f*m)
	for from := range f {
		for to := 1; to < f; to++ {
			for stage, machine := range route {
				if byStage[to][stage] == flat.NoFamily {
					continue
				}
				setup := shop.Setups[machine].Between(byStage[from][stage], byStage[to][stage])
				l.forward.setups[(from*f+to)*m+stage] = setup
				l.backward.setups[(to*f+from)*m+m-1-stage] = setup
			}
		}
	}
	return true
}

// familiesOf returns the family of a job's operation at each stage, or flat.NoFamily.
func (l *Line) familiesOf(job int, route []int32) []int32 {
	shop, families := l.shop, make([]int32, l.stages)
	op := shop.Open[job]
	for stage, machine := range route {
		if op < shop.First[job+1] && shop.ModesOf(op)[0].Machine == machine {
			families[stage] = shop.Family[op]
			op++
		}
	}
	return families
}

// Order returns the jobs in the order in which a plan ends them, after those that are wholly fixed.
func (l *Line) Order(plan flat.Plan) []int32 {
	shop, order := l.shop, make([]int32, 0, l.jobs)
	for job := range int32(l.jobs) {
		if shop.IsFixed(shop.Last(job)) {
			order = append(order, job)
		}
	}
	for _, op := range plan.Order {
		if job := shop.Job[op]; op == shop.Last(job) {
			order = append(order, job)
		}
	}
	return order
}

// Plan returns the plan in which every machine takes the jobs in one order. It leaves the cost unknown.
func (l *Line) Plan(order []int32) flat.Plan {
	shop := l.shop
	plan := flat.Plan{Order: make([]int32, 0, shop.Ops), Mode: slices.Clone(shop.ModeAt[:shop.Ops])}
	for _, job := range order {
		for op := shop.Open[job]; op < shop.First[job+1]; op++ {
			plan.Order = append(plan.Order, op)
		}
	}
	return plan
}
