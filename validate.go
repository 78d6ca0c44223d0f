package jobshop

import (
	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Validate returns nil if the schedule keeps every scheduling rule. Otherwise it returns a
// [*Violation] for the first broken one, or the error that makes the instance invalid. It names a
// hard limit only if all other rules hold.
//
// It reads the jobs and machines as they were given, and shares no timing code with the decoders or
// the searches: they compute when work can end, and it counts the working time inside each slot.
func Validate(s Schedule) error { return validate(s, audit.Leniency{}) }

func validate(s Schedule, allow audit.Leniency) error {
	shop, err := shopUnder(s)
	if err != nil {
		return err
	}
	if t, ok := s.(*Timetable); ok && len(t.misfits) == 0 {
		return public(audit.Check(shop.spec(), audit.Flat(t.times()), allow))
	}
	helped, _ := s.(HelpedSchedule)
	return public(audit.Check(shop.spec(), audited{s, helped}, allow))
}

// audited is any schedule in the terms of package audit.
type audited struct {
	schedule Schedule
	helped   HelpedSchedule
}

func (a audited) Slot(job, operation int) spec.Slot {
	return spec.Slot(a.schedule.Slot(job, operation))
}

func (a audited) Helpers(job, operation int) []int {
	if a.helped == nil {
		return nil
	}
	return a.helped.Helpers(job, operation)
}
