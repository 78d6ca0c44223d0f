package jobshop

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/kit/radix"
)

// Validate returns nil if the schedule keeps every scheduling rule. Otherwise it returns a
// [*Violation] for the first broken one, or the error that makes the instance invalid.
//
// It reads the jobs and machines as they were given, and shares no timing code with the decoders or
// the searches: they compute when work can end, and it counts the working time inside each slot.
func Validate(s Schedule) error { return validate(s, leniency{}) }

// leniency is what a schedule may break on its way to being feasible.
type leniency struct {
	overtime bool // where a search places work that outlasts shifts listed once
	limits   bool
}

func validate(s Schedule, allow leniency) error {
	shop, err := shopUnder(s)
	if err != nil {
		return err
	}
	v := validator{shop: shop, schedule: s, machines: make([]machineRules, shop.NumMachines()), families: map[string]int32{"": 0}}
	for m := range v.machines {
		v.machines[m] = v.rulesOf(m, allow.overtime)
	}
	var buffer jobBuffer
	handover, waits := make([]int64, shop.NumJobs()), []int(nil)
	for j := range handover {
		job := buffer.read(shop, j)
		if handover[j], err = v.checkJob(j, &job); err != nil {
			return err
		}
		if len(job.After) > 0 {
			waits = append(waits, j)
		}
	}
	for _, j := range waits {
		if err := v.checkAfter(j, handover); err != nil {
			return err
		}
	}
	for m := range v.machines {
		if err := v.checkQueue(&v.machines[m]); err != nil {
			return err
		}
	}
	return nil
}

type validator struct {
	shop     *Shop
	schedule Schedule
	machines []machineRules
	families map[string]int32 // numbers those that setups name; none is 0, and any other -1
	sorter   radix.Sorter[booking]
}

type machineRules struct {
	Machine
	shiftSums    []int64 // shiftSums[i] is the length of the first i shifts
	setups       map[[2]int32]int64
	fixed, queue []booking
}

type booking struct {
	start, end     int64
	number, family int32
}

func (v *validator) rulesOf(machine int, overtime bool) machineRules {
	m := machineRules{Machine: v.shop.machines[machine]}
	if m.Shifts.Once {
		m.Shifts.Period = math.MaxInt64
		if from, _ := v.shop.flat().Calendar[machine].Overtime(); overtime {
			m.Shifts.Open = append(slices.Clip(m.Shifts.Open), Interval{from, math.MaxInt64})
		}
	}
	m.Downtime, m.Shifts.Open = disjoint(m.Downtime), disjoint(m.Shifts.Open)
	m.shiftSums = make([]int64, 1+len(m.Shifts.Open))
	for i, shift := range m.Shifts.Open {
		m.shiftSums[i+1] = m.shiftSums[i] + shift.End - shift.Start
	}
	m.queue = make([]booking, 0, v.shop.NumOperations()/len(v.machines)*9/8)
	if len(m.Setups) > 0 {
		m.setups = make(map[[2]int32]int64, len(m.Setups))
	}
	number := func(family string) int32 {
		if _, ok := v.families[family]; !ok {
			v.families[family] = int32(len(v.families))
		}
		return v.families[family]
	}
	for _, s := range m.Setups {
		m.setups[[2]int32{number(s.From), number(s.To)}] = s.Duration
	}
	return m
}

// disjoint returns the intervals in order, each without what earlier ones cover.
func disjoint(intervals []Interval) []Interval {
	intervals = slices.Clone(intervals)
	slices.SortFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) })
	var covered int64
	for i, interval := range intervals {
		intervals[i] = Interval{max(interval.Start, covered), max(interval.End, covered)}
		covered = intervals[i].End
	}
	return intervals
}

// working counts the working time in [from, to).
func (m *machineRules) working(from, to int64) int64 {
	total := m.inShifts(to) - m.inShifts(from)
	first := sort.Search(len(m.Downtime), func(i int) bool { return m.Downtime[i].End > from })
	for _, down := range m.Downtime[first:] {
		if down.Start >= to {
			break
		}
		total -= m.inShifts(min(down.End, to)) - m.inShifts(max(down.Start, from))
	}
	return total
}

// inShifts counts the time inside shifts before t.
func (m *machineRules) inShifts(t int64) int64 {
	if m.Shifts.Period == 0 {
		return t
	}
	open, rest := m.Shifts.Open, t%m.Shifts.Period
	begun := sort.Search(len(open), func(i int) bool { return open[i].Start >= rest })
	total := t/m.Shifts.Period*m.shiftSums[len(open)] + m.shiftSums[begun]
	if begun > 0 {
		total -= max(0, open[begun-1].End-rest)
	}
	return total
}

func (v *validator) broken(j, k int, rule, format string, args ...any) error {
	for i, arg := range args {
		if ticks, ok := arg.(int64); ok {
			args[i] = v.shop.units.Format(ticks)
		}
	}
	job := v.shop.Job(j)
	message := fmt.Sprintf("%s breaks the %s rule: %s", describe(&job, k), rule, fmt.Sprintf(format, args...))
	return &Violation{Job: j, Operation: k, Rule: rule, message: message}
}

// checkJob checks each slot on its own and against the one before, books it on its machine, and
// returns when a job that comes after this one may start.
func (v *validator) checkJob(j int, job *Job) (ready int64, err error) {
	for k := range job.Operations {
		o, slot := &job.Operations[k], v.schedule.Slot(j, k)
		switch {
		case o.Fixed != nil && slot != *o.Fixed:
			err = v.broken(j, k, "fixed", "it is fixed on machine %q from %v to %v, and was moved", v.machines[o.Fixed.Machine].Name, o.Fixed.Start, o.Fixed.End)
		case o.Fixed != nil && !v.held(j, k):
		case slot.Start < job.Release:
			err = v.broken(j, k, "release", "it starts at %v, before its job's release at %v", slot.Start, job.Release)
		case slot.Start < v.shop.Now():
			err = v.broken(j, k, "ready", "it starts at %v, and the shop was replanned at %v", slot.Start, v.shop.Now())
		case slot.Start < ready:
			err = v.broken(j, k, "precedence", "it starts at %v, and the step before it, with its lag, lasts until %v", slot.Start, ready)
		default:
			err = v.checkWork(j, k, o, slot)
		}
		if err != nil {
			return 0, err
		}
		if slot.End > slot.Start {
			v.book(v.shop.Number(j, k), slot, cmp.Or(o.Family, job.Name), o.Fixed != nil)
		}
		ready = slot.End + o.Lag
	}
	return ready, nil
}

// held reports whether replanning fixed an operation that had not started. That is no fact, so it
// keeps the rules, but its setup may have begun before now.
func (v *validator) held(j, k int) bool {
	op := int32(v.shop.Number(j, k))
	return v.shop.flat().Kept(op) && v.shop.fixedSlot(op).Start >= v.shop.Now()
}

func (v *validator) book(number int, slot Slot, family string, fixed bool) {
	m, b := &v.machines[slot.Machine], booking{slot.Start, slot.End, int32(number), -1}
	if m.setups != nil {
		b.family = cmp.Or(v.families[family], -1)
	}
	if fixed {
		m.fixed = append(m.fixed, b)
	} else {
		m.queue = append(m.queue, b)
	}
}

func (v *validator) checkWork(j, k int, o *Operation, slot Slot) error {
	if slot.Machine < 0 || slot.Machine >= len(v.machines) {
		return v.broken(j, k, "machine", "it runs on no machine of the shop")
	}
	m := &v.machines[slot.Machine]
	i := slices.IndexFunc(o.Modes, func(mode Mode) bool { return mode.Machine == slot.Machine })
	if i < 0 {
		return v.broken(j, k, "machine", "machine %q cannot do it", m.Name)
	}
	if slot.End < slot.Start || slot.End > math.MaxInt64/2 {
		return v.broken(j, k, "duration", "it cannot run from %v to %v", slot.Start, slot.End)
	}
	work := m.working(slot.Start, slot.End)
	switch paused := work != slot.End-slot.Start; {
	case paused && m.working(slot.Start, slot.Start+1) == 0:
		return v.broken(j, k, "calendar", "it starts at %v, outside the working time of machine %q", slot.Start, m.Name)
	case paused && !o.Resumable:
		return v.broken(j, k, "calendar", "it is not resumable, and machine %q closes between %v and %v", m.Name, slot.Start, slot.End)
	case paused && m.working(slot.End-1, slot.End) == 0:
		return v.broken(j, k, "duration", "it ends at %v, after its last working time on machine %q", slot.End, m.Name)
	case !slices.ContainsFunc(o.Modes[i:], func(mode Mode) bool { return mode.Machine == slot.Machine && mode.Duration == work }):
		return v.broken(j, k, "duration", "it needs %v on machine %q, and gets %v", o.Modes[i].Duration, m.Name, work)
	}
	return nil
}

func (v *validator) checkAfter(j int, handover []int64) error {
	job := v.shop.Job(j)
	k := 0
	for k < len(job.Operations) && job.Operations[k].Fixed != nil && !v.held(j, k) {
		k++
	}
	if k == len(job.Operations) {
		return nil
	}
	start := v.schedule.Slot(j, k).Start
	for _, part := range job.After {
		if start < handover[part] {
			return v.broken(j, k, "after", "it starts at %v, and job %q, with its lag, lasts until %v", start, v.shop.Job(part).Name, handover[part])
		}
	}
	return nil
}

func (v *validator) checkQueue(m *machineRules) error {
	var holder booking // the operation that keeps the machine longest so far
	var family int32
	start := func(b booking) int64 { return b.start }
	for _, b := range v.sorter.Sort(m.fixed, start) {
		if ref := v.shop.Ref(int(b.number)); v.held(ref.Job, ref.Operation) {
			if err := v.checkTurn(m, b, holder, family, 0); err != nil {
				return err
			}
		}
		if family = b.family; b.end > holder.end {
			holder = b
		}
	}
	for _, b := range v.sorter.Sort(m.queue, start) {
		if err := v.checkTurn(m, b, holder, family, m.Ready); err != nil {
			return err
		}
		holder, family = b, b.family
	}
	return nil
}

// checkTurn checks that a machine is there for b, and has had time since then for the setup.
func (v *validator) checkTurn(m *machineRules, b, holder booking, family int32, since int64) error {
	broken := func(rule, format string, args ...any) error {
		ref := v.shop.Ref(int(b.number))
		return v.broken(ref.Job, ref.Operation, rule, format, args...)
	}
	switch setup, free := m.setups[[2]int32{family, b.family}], max(since, holder.end); {
	case b.start < m.Ready:
		return broken("ready", "it starts at %v, before machine %q is ready at %v", b.start, m.Name, m.Ready)
	case b.start < holder.end:
		other := v.shop.Ref(int(holder.number))
		return broken("overlap", "it starts at %v, and %s has machine %q until %v", b.start, describe(new(v.shop.Job(other.Job)), other.Operation), m.Name, holder.end)
	case setup > 0 && m.working(free, b.start) < setup:
		return broken("setup", "machine %q needs a setup of %v before it, and has %v", m.Name, setup, m.working(free, b.start))
	}
	return nil
}
