package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// ClonePointer returns a pointer to a copy, or nil.
func ClonePointer(p *int64) *int64 {
	if p == nil {
		return nil
	}
	return new(*p)
}

func valueOr(p *int64, otherwise int64) int64 {
	if p == nil {
		return otherwise
	}
	return *p
}

func hasExtras(o *Operation) bool {
	return len(o.FixedHelpers) > 0 || o.Lots != 0 || o.Size != nil || o.Latest != nil || o.MaxWait != nil || o.Earliest != 0 || o.Blocking
}

// plain reports whether a job keeps to the rules under which a quicker mode is always the better one.
func plain(job *Job) bool {
	for k := range job.Operations {
		o := &job.Operations[k]
		if hasExtras(o) || slices.ContainsFunc(o.Modes, func(m Mode) bool { return len(m.Needs) > 0 || m.Price != 0 }) {
			return false
		}
	}
	return true
}

// badLimit is BadTime for a limit, which may lie before time 0.
func badLimit(what string, t *int64) string {
	if t != nil && (*t <= -flat.MaxTime || *t >= flat.MaxTime) {
		return BadTime(what, flat.MaxTime)
	}
	return ""
}

// addExtras checks and keeps the extras of a job's operation k, whose modes are known to be sound.
func (c *compiler) addExtras(op int32, job *Job, k int) (fault string) {
	o := &job.Operations[k]
	if !hasExtras(o) {
		return ""
	}
	switch {
	case o.Lots < 0:
		return "its number of lots is negative"
	case o.Lots > 1 && c.ovenOf(o) != "":
		return fmt.Sprintf("it has lots, and oven %q, which can do it, hands on a whole run at once", c.ovenOf(o))
	case o.Lots > 1 && k+1 < len(job.Operations) && c.ovenOf(&job.Operations[k+1]) != "":
		return fmt.Sprintf("it has lots, and oven %q, which can do the next step, takes a whole run at once", c.ovenOf(&job.Operations[k+1]))
	case o.MaxWait != nil && *o.MaxWait >= 0 && *o.MaxWait < o.Lag:
		return "its longest wait (maxWait) is shorter than its lag"
	case o.Fixed == nil && o.Latest != nil && o.Earliest > max(0, *o.Latest):
		return "its latest start is before its earliest"
	case o.Fixed == nil && len(o.FixedHelpers) > 0:
		return "it has fixed helpers, but is not fixed"
	}
	c.shop.extras = append(padded(c.shop.extras, int(op), Extras{}), Extras{
		slices.Clone(o.FixedHelpers), o.Lots, ClonePointer(o.Size), ClonePointer(o.Latest), ClonePointer(o.MaxWait), o.Earliest, o.Blocking,
	})
	c.latest = max(c.latest, o.Earliest)
	return cmp.Or(BadTime("its size", valueOr(o.Size, 1)), BadTime("its earliest start", o.Earliest),
		badLimit("its latest start", o.Latest), BadTime("its longest wait (maxWait)", valueOr(o.MaxWait, 0)))
}

// ovenOf returns the name of an oven in which the operation can take time, or "".
func (c *compiler) ovenOf(o *Operation) string {
	for _, m := range o.Modes {
		if m.Machine >= 0 && m.Machine < c.f.Machines && m.Duration > 0 && c.f.IsOven(int32(m.Machine)) {
			return c.shop.Machines[m.Machine].Name
		}
	}
	return ""
}

// padded returns s with at least n elements.
func padded[E any](s []E, n int, filler E) []E {
	for len(s) < n {
		s = append(s, filler)
	}
	return s
}

// set makes an array by operation when its first value comes.
func set[E any](f *flat.Shop, has *bool, array *[]E, op int32, value, otherwise E) {
	if *array == nil {
		*has, *array = true, slices.Repeat([]E{otherwise}, f.Ops)
	}
	(*array)[op] = value
}

// bindExtras flattens the extras that bind, once all jobs are known.
func (c *compiler) bindExtras() {
	f := c.f
	for i, x := range c.shop.extras {
		op := int32(i)
		if !f.IsFixed(op) && x.Earliest > 0 {
			set(f, &f.Has.Earliest, &f.Earliest, op, x.Earliest, 0)
		}
		if !f.IsFixed(op) && x.Latest != nil {
			set(f, &f.Has.Latest, &f.Latest, op, *x.Latest, flat.NoLimit)
		}
		if op == f.Last(f.Job[op]) || f.IsFixed(op+1) {
			continue
		}
		if x.Lots > 1 {
			set(f, &f.Has.Lots, &f.Lots, op, int64(x.Lots), 1)
		}
		if x.MaxWait != nil {
			set(f, &f.Has.MaxWait, &f.MaxWait, op, *x.MaxWait, flat.NoLimit)
		}
		if x.Blocking {
			set(f, &f.Has.Blocking, &f.Blocking, op, true, false)
		}
	}
	for j, open := range f.Open {
		if open == f.First[j+1] {
			continue
		}
		if open > f.First[j] && f.Has.Lots && f.Lots[open-1] > 1 {
			f.Ready[j] = f.Release[j] // Settle adds the first lot
		}
		if f.Has.Earliest {
			f.Ready[j] = max(f.Ready[j], f.Earliest[open])
		}
		if deadline, ok := c.shop.deadlines[j]; ok {
			f.Has.Deadlines, f.Deadline = true, padded(f.Deadline, f.Jobs, flat.NoLimit)
			f.Deadline[j] = deadline
		}
	}
	if f.Has.Ovens {
		c.bindOvens()
	}
	if f.Has.Prices {
		f.Price = padded(f.Price, len(f.Modes), 0)
	}
	if f.Has.Helpers {
		c.bindHelpers()
	}
}

func (c *compiler) bindOvens() {
	f, loads := c.f, map[string]int32{}
	f.Size, f.Load = slices.Repeat([]int64{1}, f.Ops), make([]int32, f.Ops)
	for op, x := range c.shop.extras {
		f.Size[op] = valueOr(x.Size, 1)
	}
	for op, family := range c.shop.opFamilies {
		if family != "" && loads[family] == 0 {
			loads[family] = int32(len(loads) + 1)
		}
		f.Load[op] = loads[family]
	}
}

func (c *compiler) bindHelpers() {
	f := c.f
	f.Crew, f.WithAt = padded(f.Crew, len(f.Modes), 0), make([]int32, f.Ops+1)
	for _, fixed := range f.Fixed {
		f.WithAt[fixed.Op+1] = int32(len(fixed.With))
	}
	for op := range f.Ops {
		for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
			f.WithAt[op+1] = max(f.WithAt[op+1], int32(len(f.NeedsOf(mode))))
		}
		f.WithAt[op+1] += f.WithAt[op]
	}
}

// noteAttendance records for how long a fixed operation would need each helper, going by the mode that
// is most like its slot.
func (c *compiler) noteAttendance(op int32, o *Operation) {
	var best *Mode
	bestFits := false
	for i := range o.Modes {
		m := &o.Modes[i]
		if !m.Takes(o.Fixed.Machine, o.FixedHelpers) {
			continue
		}
		fixed := c.f.FixedOf(op)
		fixed.For = m.attendance()
		cal, meet := c.f.FixedCalendar(fixed)
		fits := meet && cal.Worked(fixed.End)-cal.Worked(fixed.Start) == m.Duration
		if best == nil || fits && (!bestFits || m.Price < best.Price) {
			best, bestFits = m, fits
		}
	}
	if best != nil && slices.Max(best.attendance()) > 0 {
		c.attended[op] = best.attendance()
	}
}

// Takes reports whether the mode is on the machine, and the helpers are right for its needs.
func (m *Mode) Takes(machine int, helpers []int) bool {
	if m.Duration == 0 {
		return m.Machine == machine && len(helpers) == 0
	}
	return m.Machine == machine && slices.EqualFunc(m.Needs, helpers, func(n Need, helper int) bool { return slices.Contains(n.Among, helper) })
}

func (m *Mode) attendance() (lengths []int64) {
	for _, need := range m.Needs {
		lengths = append(lengths, min(need.For, m.Duration))
	}
	return lengths
}
