package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// ready returns when its job, its window and its links let an unfixed operation start.
func (w *walk) ready(op int32) int64 {
	at := max(w.t.Shop.EarliestOf(op), w.t.Shop.Now)
	w.order.EachArrival(op, func(_ int32, until int64) { at = max(at, until) })
	return at
}

// Shortage is an operation that is ready before its material; see jobshop.Shortage.
type Shortage struct {
	Op, Material            int32
	Amount, Needed, Arrives int64
}

// Shortages returns them by rising Needed.
func Shortages(t *flat.Times) (all []Shortage) {
	if !t.Shop.Has.Materials {
		return nil
	}
	w, supplies := newWalk(t), t.Supplied()
	for material, takings := range t.Takings() {
		for _, take := range takings {
			arrives, comes := supplies[material].Reaches(take.Total)
			if !comes {
				arrives = math.MaxInt64
			}
			if needed := min(w.ready(take.Op), t.Start[take.Op]); needed < arrives {
				there, _ := supplies[material].At(needed)
				all = append(all, Shortage{take.Op, int32(material), min(take.Amount, take.Total-there), needed, arrives})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b Shortage) int { return cmp.Compare(a.Needed, b.Needed) })
	return all
}

// Pause is work that waits for an absent helper; see jobshop.Pause.
type Pause struct {
	Op, Helper int32
	Lost       int64
}

// Pauses returns them by operation.
func Pauses(t *flat.Times) (all []Pause) {
	f := t.Shop
	for op := int32(0); f.Has.Helpers && f.Has.Calendars && int(op) < f.Ops; op++ {
		mode := t.ModeOf(op)
		if f.IsFixed(op) || mode < 0 || t.End[op]-t.Start[op] <= f.Modes[mode].Duration || t.Start[op] < 0 || t.End[op] > flat.MaxTime {
			continue
		}
		needs := f.NeedsOf(mode)
		for i, helper := range t.Helpers(op) {
			if i >= len(needs) || needs[i].For > 0 || needs[i].Handover {
				continue
			}
			if lost := lostTo(t, op, helper, needs[i].Among); lost > 0 {
				all = append(all, Pause{op, helper, lost})
			}
		}
	}
	return all
}

// lostTo returns the most time within op's slot in which its machine and one of the others are working,
// and its helper is not.
func lostTo(t *flat.Times, op, helper int32, others []int32) (lost int64) {
	f := t.Shop
	worked := func(c *calendar.Calendar, meet bool) int64 {
		if !meet {
			return 0
		}
		return c.Worked(t.End[op]) - c.Worked(t.Start[op])
	}
	for _, other := range others {
		if both, meet := f.Meetings.Of(f.Calendar[t.Machine[op]], f.Calendar[other]); meet {
			lost = max(lost, worked(both, true)-worked(f.Meetings.Of(both, f.Calendar[helper])))
		}
	}
	return lost
}
