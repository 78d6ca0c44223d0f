package spec

import (
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// addFixed folds a fixed operation into the time from which its machine goes on.
func (c *compiler) addFixed(op int32, o *Operation) (fault string) {
	f, slot, m := c.f, *o.Fixed, o.Fixed.Machine
	switch {
	case m < 0 || m >= f.Machines:
		return fmt.Sprintf("it is fixed on unknown machine %d", m)
	case slot.Start < 0:
		return "its fixed start is negative"
	case slot.End < slot.Start:
		return "its fixed end is before its start"
	}
	if fault := c.checkHelpers(o.FixedHelpers); fault != "" {
		return fault
	}
	fixed := flat.Fixed{Op: op, Machine: int32(m), Start: slot.Start, End: slot.End}
	for _, helper := range o.FixedHelpers {
		if helper == m || slices.Contains(fixed.With, int32(helper)) {
			return fmt.Sprintf("it is fixed with %q twice", c.shop.Machines[helper].Name)
		}
		c.useHelpers().Helps[helper] = true
		fixed.With, fixed.Amounts = append(fixed.With, int32(helper)), append(fixed.Amounts, o.FixedAmount(helper))
	}
	f.Has.Fixed, f.Fixed = true, append(f.Fixed, fixed)
	f.Modes = append(f.Modes, flat.Mode{Machine: int32(m), Duration: slot.End - slot.Start})
	if slot.End > slot.Start && !f.IsCapacity(int32(m)) {
		f.Free[m] = max(f.Free[m], slot.End)
		if slot.Start >= c.fixedAt[m] {
			c.fixedAt[m], f.LastFamily[m] = slot.Start, f.Family[op]
		}
	}
	c.latest = max(c.latest, slot.End)
	return BadTime("its fixed end", slot.End)
}

// FixedAmount returns how much a fixed operation takes of a helper: the amount of the first need on its
// machine that lists the helper.
func (o *Operation) FixedAmount(helper int) int64 {
	for _, mode := range o.Modes {
		for _, need := range mode.Needs {
			if mode.Machine == o.Fixed.Machine && slices.Contains(need.Among, helper) {
				return max(1, need.Amount)
			}
		}
	}
	return 1
}

// bindFixed checks that fixed operations are the first of their chains, and finds where each job goes on.
func (c *compiler) bindFixed() error {
	f := c.f
	copy(f.Open, f.First)
	copy(f.Ready, f.Release)
	if !f.Has.Fixed {
		return nil
	}
	fixed := make([]bool, f.Ops)
	for _, x := range f.Fixed {
		fixed[x.Op] = true
	}
	if f.Has.Branches() {
		f.FixedOps = fixed
	}
	for j := range int32(f.Jobs) {
		if err := c.commit(j); err != nil {
			return err
		}
		for before, op := range f.ChainArcs(j) {
			switch {
			case !fixed[op]:
			case !fixed[before]:
				return c.operationError(op, "it is fixed, but the step before it is not")
			case RunsBackwards(c.shop.FixedSlot(before), c.shop.FixedSlot(op)):
				return c.operationError(op, "it is fixed to start or end earlier than the step before it does")
			}
		}
		for f.Open[j] < f.First[j+1] && (fixed[f.Open[j]] || f.RuledOut(f.Open[j])) {
			f.Open[j]++
		}
		if last := f.Open[j] - 1; last >= f.First[j] && !f.Branches(j) {
			f.Ready[j] = max(f.Release[j], f.FixedOf(last).End+f.Lag[last])
		}
	}
	return nil
}

// stays lists the fixed operations that block or keep their machine for the next fixed one.
func (c *compiler) stays() (all []flat.Stay) {
	f := c.f
	for i := 1; i < len(f.Fixed); i++ {
		own, next := f.Fixed[i-1], f.Fixed[i]
		x := c.shop.Extras(own.Op)
		if !x.Blocking && !x.Keep || own.End == own.Start || f.Job[own.Op] != f.Job[next.Op] || f.BeginsChain(next.Op) {
			continue
		}
		stay := flat.Stay{Op: own.Op, Next: next.Op, Until: next.Start, Size: valueOr(x.Size, 1)}
		if x.Keep && next.Machine != own.Machine {
			stay.Until = next.End
		}
		all = append(all, stay)
	}
	return all
}

// RunsBackwards reports whether a job's next fixed slot starts or ends before the one before it.
// They may overlap, as records from a shop floor do where parts were handed on early.
func RunsBackwards(before, next Slot) bool { return next.Start < before.Start || next.End < before.End }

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
