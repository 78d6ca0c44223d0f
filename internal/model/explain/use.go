package explain

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Use divides a machine's time from 0 to the makespan. The root's MachineUse documents it.
type Use struct {
	Busy, Helping, Blocked, Setup int64
	Open                          int64 // its working time, less what is unused before it is ready
	Peak                          int64
}

// Uses returns the use of each machine.
func Uses(shop spec.Shop, t *flat.Times, makespan int64) []Use {
	uses, setups := make([]Use, t.Shop.Machines), t.SetupTimes()
	for m, own := range t.Uses() {
		a := account{t: t, machine: int32(m), ready: shop.Machines[m].Ready, makespan: makespan}
		if t.Shop.IsCapacity(a.machine) {
			a.addLoads(own)
		} else {
			a.addQueue(own, setups)
		}
		uses[m] = a.Use
	}
	return uses
}

// account adds up the use of one machine.
type account struct {
	Use

	t               *flat.Times
	machine         int32
	ready, makespan int64
	free            int64 // runs and fixed operations overlap
}

func (a *account) worked(c *calendar.Calendar, from, to int64) int64 {
	clip := func(t int64) int64 { return min(max(t, 0), a.makespan) }
	return max(0, c.Worked(clip(to))-c.Worked(clip(from)))
}

// unready returns the working time in which the machine is not ready. Fixed work may run even then.
func (a *account) unready(from, to int64) int64 {
	c := a.t.Shop.Calendar[a.machine]
	first, again := a.t.Shop.Unready(int(a.machine), a.ready)
	return a.worked(c, from, min(to, first.End)) + a.worked(c, max(from, again.Start), min(to, again.End))
}

func (a *account) hold(work *calendar.Calendar, from, workEnds, to int64) (busy int64) {
	from = max(from, a.free)
	busy, a.free = a.worked(work, from, workEnds), max(a.free, to)
	a.Busy += busy
	a.Blocked += a.worked(a.t.Shop.Calendar[a.machine], from, to) - busy
	a.Open += a.unready(from, to)
	return busy
}

func (a *account) addQueue(uses []flat.Use, setups []int64) {
	t, own := a.t, a.t.Shop.Calendar[a.machine]
	var leaves int64
	block := func(until int64) { // by the jobs that it has finished with
		if until = min(until, leaves); until > a.free {
			a.hold(nil, 0, 0, until)
		}
	}
	for _, use := range uses {
		op, work := use.Op, own
		if use.Role != flat.Setting && (use.End == t.End[op] || t.Handovers[op] != nil) {
			work = t.WorkingTime(op)
		}
		block(use.Start)
		busy := a.hold(work, use.Start, use.End, use.End)
		if use.Role != flat.Own {
			a.Helping += busy
			continue
		}
		a.Setup += setups[op]
		// A job that stays while the machine is set up for its next operation does not block it.
		if until, next := t.LetsGo(op); next >= 0 && (t.Machine[next] != a.machine || setups[next] == 0) {
			leaves = max(leaves, until)
		}
	}
	block(a.makespan)
	a.Open += a.worked(own, 0, a.makespan) - a.unready(0, a.makespan)
}

// addLoads counts each working moment of a capacity by the share of its level that is used.
func (a *account) addLoads(uses []flat.Use) {
	t := a.t
	share := func(uses []flat.Use) int64 {
		var time float64
		curve := Curve(t.Shop, a.machine, t.Load(uses), a.makespan)
		for i, step := range curve[:len(curve)-1] {
			if step.Level > 0 {
				time += float64(float64(curve[i+1].Time-step.Time) * min(1, float64(step.Load)/float64(step.Level)))
				a.Peak = max(a.Peak, step.Load)
			}
		}
		return int64(math.Round(time))
	}
	a.Busy = share(uses)
	a.Helping = share(slices.DeleteFunc(uses, func(use flat.Use) bool { return use.Role == flat.Own }))
	a.Open = max(a.Busy, a.worked(t.Shop.Calendar[a.machine], 0, a.makespan)-a.unready(0, a.makespan))
}

// Point is what a capacity holds, and can hold, from a time on. Its level is 0 while it is closed.
type Point struct{ Time, Load, Level int64 }

// Curve sets a capacity's load against its level. The last point is at the given end, or after a million changes.
func Curve(f *flat.Shop, machine int32, load flat.Steps, end int64) (curve []Point) {
	const mostPoints = 1 << 20
	for at := int64(0); ; {
		held, changes := load.At(at)
		level, until := f.Level(machine, at)
		if level == flat.MaxTime || level < 0 {
			level = 0
		}
		if at >= end || len(curve) == mostPoints {
			return append(curve, Point{at, held, level})
		}
		if last := len(curve) - 1; last < 0 || curve[last].Load != held || curve[last].Level != level {
			curve = append(curve, Point{at, held, level})
		}
		at = min(changes, until, end)
	}
}
