package jobshop

import "github.com/jobshop/jobshop/internal/model/spec"

// placementIn reads as much of an operation's placement as a schedule tells.
func placementIn(s Schedule, job, operation int) Placement {
	switch s := s.(type) {
	case *Timetable:
		if op := s.Shop().Number(job, operation); op >= 0 {
			return recast[Placement](s.placement(op))
		}
	case PlacedSchedule:
		// A caller's type that embeds a timetable may replace just one of the methods.
		p := s.Placement(job, operation)
		p.Slot = s.Slot(job, operation)
		if helped, ok := s.(HelpedSchedule); ok {
			p.Helpers = helped.Helpers(job, operation)
		}
		return p
	case HelpedSchedule:
		return Placement{Slot: s.Slot(job, operation), Helpers: s.Helpers(job, operation)}
	}
	return Placement{Slot: s.Slot(job, operation)}
}

// Placement returns a copy of all that t says of an operation. For one that does not exist, its Machine
// and Mode are -1.
func (t *Timetable) Placement(job, operation int) Placement {
	op := t.Shop().Number(job, operation)
	if op < 0 {
		return Placement{Slot: Slot{Machine: -1}, Mode: -1}
	}
	p := t.placement(op)
	p.Mode = t.shop.spec().ModeOf(t.times(), int32(op))
	return recast[Placement](p)
}

// placement leaves out the mode.
func (t *Timetable) placement(op int) spec.Placement {
	if misfit, ok := t.misfits[op]; ok {
		misfit.Slot = spec.SlotOf(t.times(), int32(op))
		return misfit.Clone()
	}
	return spec.PlacementOf(t.times(), int32(op))
}

// Place changes all of an operation's placement, as [Timetable.Set] changes its slot.
func (t *Timetable) Place(job, operation int, placement Placement) {
	op := t.Shop().Number(job, operation)
	if op < 0 {
		return
	}
	t.Set(job, operation, placement.Slot)
	delete(t.misfits, op)
	if p := recast[spec.Placement](placement); !spec.Staff(t.times(), int32(op), p) {
		if t.misfits == nil {
			t.misfits = map[int]spec.Placement{}
		}
		t.misfits[op] = p.Clone()
	}
}

// Helpers returns a copy of an operation's helpers, one for each need of its mode, or nil.
func (t *Timetable) Helpers(job, operation int) []int { return placementIn(t, job, operation).Helpers }

// SetHelpers changes an operation's helpers, without checking any rule. [Timetable.Set] leaves them
// as they are. An operation that the shop lacks is ignored.
func (t *Timetable) SetHelpers(job, operation int, helpers []int) {
	p := placementIn(t, job, operation)
	p.Helpers = helpers
	t.Place(job, operation, p)
}

// Declined reports whether none of a job's operations is done; see [Job.Penalty].
func (t *Timetable) Declined(job int) bool {
	return job >= 0 && job < t.Shop().NumJobs() && t.times().Declined(int32(job))
}

// Completion returns when the last of a job's chains ends. It is 0 if the job is declined or does not exist.
func (t *Timetable) Completion(job int) int64 {
	if job < 0 || job >= t.Shop().NumJobs() {
		return 0
	}
	return t.times().Completion(int32(job))
}
