package audit

import (
	"fmt"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// ShiftsRunOut returns a *Violation if a search has placed work after the last shift of its machine or
// of a helper. It names the operation that first finds no room, since others may only be waiting for that one.
func ShiftsRunOut(shop spec.Shop, t *flat.Times) error {
	first, short := int32(-1), int32(-1)
	for op := int32(0); int(op) < t.Shop.Ops && t.Shop.Has.Closes; op++ {
		if machine, by := t.Overrun(op); by > 0 && (first < 0 || t.End[op] < t.End[first]) {
			first, short = op, machine
		}
	}
	if first < 0 {
		return nil
	}
	j, k := shop.Position(first)
	machine := &shop.Machines[short]
	return &Violation{Job: j, Operation: k, Rule: "shifts", Message: fmt.Sprintf(
		"no schedule was found within the shifts: those of machine %q end at %s, and leave no room for %s: list shifts for later dates",
		machine.Name, shop.Clock.Moment(t.Shop.Calendar[short].Closes()), shop.Describe(first))}
}
