// Package parts takes a shop apart into machines and jobs, and walks or rescales them.
package parts

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// EachTime visits every time in a shop's machines and jobs.
func EachTime(machines []jobshop.Machine, jobs []jobshop.Job, visit func(*int64)) {
	for m := range machines {
		machine := &machines[m]
		field.OfMachine.EachTimeOf(machine, visit)
		visit(&machine.Shifts.Period)
		for _, intervals := range [][]jobshop.Interval{machine.Downtime, machine.Shifts.Open} {
			for i := range intervals {
				visit(&intervals[i].Start)
				visit(&intervals[i].End)
			}
		}
		for i := range machine.Away {
			visit(&machine.Away[i].Start)
			visit(&machine.Away[i].End)
		}
		for i := range machine.Setups {
			visit(&machine.Setups[i].Duration)
		}
	}
	for j := range jobs {
		job := &jobs[j]
		field.OfJob.EachTimeOf(job, visit)
		for k := range job.Operations {
			op := &job.Operations[k]
			if field.OfOperation.EachTimeOf(op, visit); op.Fixed != nil {
				visit(&op.Fixed.Start)
				visit(&op.Fixed.End)
			}
			for i := range op.Modes {
				field.OfMode.EachTimeOf(&op.Modes[i], visit)
				for n := range op.Modes[i].Needs {
					visit(&op.Modes[i].Needs[n].For)
				}
			}
		}
	}
}

// EachLogisticsTime visits the times of deliveries and trips.
func EachLogisticsTime(logistics jobshop.Logistics, visit func(*int64)) {
	for _, material := range logistics.Materials {
		for i := range material.Deliveries {
			visit(&material.Deliveries[i].Time)
		}
	}
	for i := range logistics.Travel {
		visit(&logistics.Travel[i].Duration)
	}
}

// EachPenalty visits the penalty of every job that has one.
func EachPenalty(jobs []jobshop.Job, visit func(*int64)) {
	for j := range jobs {
		if jobs[j].Penalty != nil {
			visit(jobs[j].Penalty)
		}
	}
}

// EachPrice visits every mode's price.
func EachPrice(jobs []jobshop.Job, visit func(*int64)) {
	for _, job := range jobs {
		for k := range job.Operations {
			for i := range job.Operations[k].Modes {
				visit(&job.Operations[k].Modes[i].Price)
			}
		}
	}
}

func Of(shop *jobshop.Shop) (machines []jobshop.Machine, jobs []jobshop.Job) {
	for m := range shop.NumMachines() {
		machines = append(machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		jobs = append(jobs, shop.Job(j))
	}
	return machines, jobs
}

// rescaler turns ticks in a shop's units into those of a scale, and keeps the first error.
type rescaler struct {
	was jobshop.Units
	to  *measure.Scale
	err error
}

func (r *rescaler) time(t *int64) {
	if r.err == nil {
		*t, r.err = r.to.Ticks(measure.Amount{Digits: *t, Decimals: r.was.Decimals, Unit: r.was.Unit}.Reduced())
	}
}

func (r *rescaler) price(price *int64) {
	if r.err == nil {
		*price, r.err = r.to.Price(measure.Amount{Digits: *price, Decimals: r.was.Decimals}.Reduced())
	}
}

// Rescaled returns a shop's parts in the scale's units.
func Rescaled(shop *jobshop.Shop, s *measure.Scale) (machines []jobshop.Machine, jobs []jobshop.Job, logistics jobshop.Logistics, err error) {
	r := rescaler{was: shop.Units(), to: s}
	machines, jobs = Of(shop)
	logistics = shop.Logistics()
	EachTime(machines, jobs, r.time)
	EachLogisticsTime(logistics, r.time)
	EachPrice(jobs, r.price)
	EachPenalty(jobs, r.price)
	return machines, jobs, logistics, r.err
}

// Refine returns the shop in the scale's units.
func Refine(shop *jobshop.Shop, s *measure.Scale) (*jobshop.Shop, error) {
	if was := shop.Units(); was.Decimals == s.Units.Decimals && was.Unit == s.Units.Unit {
		return shop, nil
	}
	machines, jobs, logistics, err := Rescaled(shop, s)
	if err != nil {
		return nil, err
	}
	f, r := flat.Of(shop), rescaler{was: shop.Units(), to: s}
	history := f.History.Clone()
	if history.EachTime(r.time); r.err != nil {
		return nil, r.err
	}
	refined, err := Resume(machines, jobs, logistics, history, f.Outline)
	if err != nil {
		return nil, err
	}
	return refined.WithName(shop.Name()).WithUnits(s.Units), nil
}

// Resume builds a shop with the history of its replanning, if it has one. See flat.Shop for an outline.
func Resume(machines []jobshop.Machine, jobs []jobshop.Job, logistics jobshop.Logistics, h *flat.History, outline bool) (*jobshop.Shop, error) {
	for m := 0; h != nil && m < len(machines); m++ {
		machines[m].Ready = max(machines[m].Ready, h.Now)
	}
	shop, err := jobshop.NewShopWith(machines, jobs, logistics)
	if err != nil {
		return nil, err
	}
	if flat.Of(shop).Outline = outline; h != nil {
		if err := flat.Of(shop).Resume(h); err != nil {
			return nil, report.Invalidf("%v", err)
		}
	}
	return shop, nil
}

// EachMachine visits every machine number in the jobs, in order: first those that do the work, then their helpers.
func EachMachine(jobs []jobshop.Job, visit func(*int)) {
	eachWorker(jobs, visit)
	EachHelper(jobs, visit)
}

func eachWorker(jobs []jobshop.Job, visit func(*int)) {
	for _, job := range jobs {
		for _, op := range job.Operations {
			for i := range op.Modes {
				visit(&op.Modes[i].Machine)
			}
			if op.Fixed != nil {
				visit(&op.Fixed.Machine)
			}
		}
	}
}

// EachHelper visits every helper's number in the jobs, in order.
func EachHelper(jobs []jobshop.Job, visit func(*int)) {
	for _, job := range jobs {
		for k := range job.Operations {
			op := &job.Operations[k]
			for _, mode := range op.Modes {
				for _, need := range mode.Needs {
					for i := range need.Among {
						visit(&need.Among[i])
					}
				}
			}
			for i := range op.FixedHelpers {
				visit(&op.FixedHelpers[i])
			}
		}
	}
}

// ImpliedOrder returns the machines that the jobs use, in the order that they get when no table
// lists them: by number if they are numbered, and otherwise by first use. Helpers come last.
func ImpliedOrder(machines []jobshop.Machine, jobs []jobshop.Job) (order []int) {
	seen := make([]bool, len(machines))
	see := func(m *int) {
		if !seen[*m] {
			seen[*m], order = true, append(order, *m)
		}
	}
	eachWorker(jobs, see)
	digits, series := make([]string, len(machines)), map[string]bool{}
	for _, m := range order {
		var prefix string
		prefix, digits[m] = label.SplitNumber(label.Fold(machines[m].Name))
		series[prefix] = true
	}
	if len(series) == 1 && !slices.ContainsFunc(order, func(m int) bool { return digits[m] == "" }) {
		slices.SortStableFunc(order, func(a, b int) int { return label.CompareDigits(digits[a], digits[b]) })
	}
	EachHelper(jobs, see)
	return order
}

// RefineMaterial counts a material in more decimals, if it has fewer. An amount that gets too large is left for NewShop to refuse.
func RefineMaterial(logistics jobshop.Logistics, jobs []jobshop.Job, m, decimals int) {
	material := &logistics.Materials[m]
	places := decimals - material.Decimals
	if places <= 0 {
		return
	}
	refine := func(amount *int64) {
		var ok bool
		if *amount, ok = measure.Shift(*amount, places); !ok {
			*amount = math.MaxInt64
		}
	}
	material.Decimals = decimals
	refine(&material.Stock)
	for i := range material.Deliveries {
		refine(&material.Deliveries[i].Amount)
	}
	for _, job := range jobs {
		for k := range job.Operations {
			for _, quantities := range [...][]jobshop.Quantity{job.Operations[k].Takes, job.Operations[k].Gives} {
				for i := range quantities {
					if quantities[i].Material == m {
						refine(&quantities[i].Amount)
					}
				}
			}
		}
	}
}

// HasCapacity reports whether any of some machines has one.
func HasCapacity(machines []jobshop.Machine, among []int) bool {
	return slices.ContainsFunc(among, func(m int) bool { return machines[m].Capacity > 0 })
}
