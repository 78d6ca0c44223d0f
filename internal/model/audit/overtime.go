package audit

import (
	"fmt"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// ShiftsRunOut returns a *Violation if a search has placed work after the last shift of its machine or
// of a helper. It names the operation that first finds no room, since others may only be waiting for that one.
func ShiftsRunOut(shop spec.Shop, t *flat.Times) error {
	f, first, short := shop.Flat, int32(-1), int32(-1)
	check := func(op, m int32, until int64) {
		if overtime, _ := f.Calendar[m].Overtime(); until > overtime && (first < 0 || t.End[op] < t.End[first]) {
			first, short = op, m
		}
	}
	for op := int32(0); int(op) < f.Ops && f.Has.Calendars; op++ {
		if !f.IsFixed(op) && t.Busy(op) {
			check(op, t.Machine[op], t.End[op])
			for need, helper := range t.Helpers(op) {
				check(op, helper, t.HeldUntil(op, need))
			}
		}
	}
	if first < 0 {
		return nil
	}
	j, k := shop.Position(first)
	machine := &shop.Machines[short]
	open := calendar.Merge(machine.Shifts.Open)
	return &Violation{Job: j, Operation: k, Rule: "calendar", Message: fmt.Sprintf(
		"no schedule was found within the shifts: those of machine %q end at %s, and leave no room for %s: list shifts for later dates",
		machine.Name, shop.Clock.Moment(open[len(open)-1].End), shop.Describe(first))}
}
