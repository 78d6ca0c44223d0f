package jobshop

import "github.com/jobshop/jobshop/internal/model/audit"

// Validate returns nil if the schedule keeps every scheduling rule. Otherwise it returns a
// [*Violation] for the first broken one, whose [Violation.All] lists the others too, or the error that
// makes the instance invalid. The first is a hard limit only if all other rules hold.
//
// It reads the jobs and machines as they were given, and shares no timing code with the decoders or
// the searches: they compute when work can end, and it counts the working time inside each slot.
func Validate(s Schedule) error { return validate(s, audit.Leniency{}) }

func validate(s Schedule, allow audit.Leniency) error {
	t, err := view(s)
	if err != nil {
		return err
	}
	return public(audit.Check(t.shop.spec(), audit.Schedule{Times: t.times(), Misfits: t.misfits}, allow))
}
