package jobshop

import (
	"maps"

	"github.com/jobshop/jobshop/internal/model/decode"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

type timesHandle = flat.TimesHandle //nolint:unused // the alias keeps the embedded field unexported

// Timetable is the ready [Schedule], and the buffer that a [Decoder] fills. Any number of
// goroutines may read one, as long as none writes to it.
type Timetable struct {
	_           extensible
	timesHandle //nolint:unused // read through flat.TimesOf

	shop      *Shop
	misfits   map[int]spec.Placement // by operation, helpers, a setter or handovers that the arrays cannot hold
	objective *Objective             // never changed
	scratch   *decode.Decoding       // kept here so that decoders need no state of their own
}

// NewTimetable returns a timetable for the shop with every slot zero.
func NewTimetable(shop *Shop) *Timetable {
	t := &Timetable{shop: shop}
	*t.times() = flat.NewTimes(shop.flat())
	return t
}

// TimetableOf copies any schedule, feasible or not. It fails if the schedule's instance is invalid.
func TimetableOf(s Schedule) (*Timetable, error) {
	shop, err := shopUnder(s)
	if err != nil {
		return nil, err
	}
	return copyOnto(shop, s), nil
}

func shopUnder(s Schedule) (*Shop, error) {
	if s == nil {
		return nil, invalidf("there is no schedule")
	}
	return ShopOf(s.Instance())
}

// view is TimetableOf for callers that only read.
func view(s Schedule) (*Timetable, error) {
	if t, ok := s.(*Timetable); ok && t.Shop().NumJobs() > 0 {
		return t, nil
	}
	return TimetableOf(s)
}

// copyOnto reads the slots of s for the operations of shop.
func copyOnto(shop *Shop, s Schedule) *Timetable {
	if t, ok := s.(*Timetable); ok && t.Shop() == shop {
		return t.Clone()
	}
	t := NewTimetable(shop)
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		t.Place(ref.Job, ref.Operation, placementIn(s, ref.Job, ref.Operation))
	}
	return t
}

func (t *Timetable) times() *flat.Times { return flat.TimesOf(t) }

// Shop returns the shop that t schedules.
func (t *Timetable) Shop() *Shop {
	if t == nil {
		return nil
	}
	return t.shop
}

// Objective returns what the schedule was solved for, and whether that is known. [Replan] keeps it.
func (t *Timetable) Objective() (Objective, bool) {
	if t == nil || t.objective == nil {
		return Objective{}, false
	}
	return t.objective.cloned(), true
}

// SetObjective notes what the schedule was solved for, as [Solve] does.
func (t *Timetable) SetObjective(o Objective) {
	if t != nil {
		t.objective = new(o.cloned())
	}
}

// Instance returns the shop that t schedules.
func (t *Timetable) Instance() Instance { return t.Shop() }

// Slot returns an operation's slot. For an operation that does not exist, its Machine is -1.
func (t *Timetable) Slot(job, operation int) Slot {
	op := t.Shop().Number(job, operation)
	if op < 0 {
		return Slot{Machine: -1}
	}
	return t.slot(int32(op))
}

func (t *Timetable) slot(op int32) Slot {
	times := t.times()
	return Slot{int(times.Machine[op]), times.Start[op], times.End[op]}
}

// Set changes an operation's slot, without checking any rule; see [Validate]. A machine that the
// shop lacks is stored as -1, unless it is [Absent], and an operation that it lacks is ignored.
func (t *Timetable) Set(job, operation int, slot Slot) {
	op := t.Shop().Number(job, operation)
	if op < 0 {
		return
	}
	if slot.Machine == Absent {
		slot = Slot{Machine: Absent}
	} else if slot.Machine < 0 || slot.Machine >= t.shop.NumMachines() {
		slot.Machine = -1
	}
	times := t.times()
	times.Machine[op], times.Start[op], times.End[op] = int32(slot.Machine), slot.Start, slot.End
}

// Clone returns an independent copy.
func (t *Timetable) Clone() *Timetable {
	if t == nil {
		return nil
	}
	clone := &Timetable{shop: t.shop, objective: t.objective, misfits: maps.Clone(t.misfits)}
	*clone.times() = t.times().Clone()
	return clone
}

// Encoding returns the operations by rising start, with their machines. If t is feasible,
// [SemiActive] decodes that into a schedule in which nothing ends later, unless the shop has helpers,
// ovens, longest waits or several modes on a machine, of which an encoding tells too little.
func (t *Timetable) Encoding() Encoding {
	n := t.Shop().NumOperations()
	if n == 0 {
		return Encoding{}
	}
	e := Encoding{Order: make([]int, n), Machines: make([]int, n)}
	for i, op := range t.times().ByStart() {
		e.Order[i], e.Machines[op] = int(op), int(t.times().Machine[op])
	}
	return e
}
