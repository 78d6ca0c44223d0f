package jobshop

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// timetableJSON holds the model's own structs, so that a field added to one is stored too.
type timetableJSON struct {
	Slots     []slotJSON `json:",omitempty"`
	Shop      *shopJSON  `json:",omitempty"`
	Objective *Objective `json:",omitempty"`
}

type slotJSON struct {
	Job, Operation, Machine *int
	Start, End              *int64
	Helpers                 []int      `json:",omitempty"`
	Setter                  *int       `json:",omitempty"`
	Handovers               []Handover `json:",omitempty"`

	// These repeat the above for people, and are not read.
	JobName       string
	OperationName string `json:",omitempty"`
	MachineName   string `json:",omitempty"`
	StartTime     string `json:",omitempty"`
	EndTime       string `json:",omitempty"`
}

type shopJSON struct {
	Name      string `json:",omitempty"`
	Units     Units  `json:",omitzero"`
	Zone      string `json:",omitempty"` // of Units.Origin, whose own JSON keeps only the offset
	Machines  []Machine
	Jobs      []Job
	Logistics Logistics     `json:",omitzero"`
	Outline   bool          `json:",omitempty"`
	History   *flat.History `json:",omitempty"`
}

// MarshalJSON writes the timetable as {"Slots": [...], "Shop": {...}}, which is also how it appears
// in a marshalled [Result]. Each slot has Job, Operation, Machine, Start, End and any Helpers,
// Setter and Handovers, in positions and ticks, with the names and, if the shop has dates, StartTime and EndTime in RFC 3339.
// The shop comes along, and any objective without a Custom cost, so that the schedule can be read back on its own.
//
// For the files that the command reads and writes, see package format.
func (t *Timetable) MarshalJSON() ([]byte, error) {
	shop := t.Shop()
	if shop.NumOperations() == 0 {
		return []byte("{}"), nil
	}
	doc := timetableJSON{Shop: storeShop(shop)}
	if o, known := t.Objective(); known && !slices.ContainsFunc(o.ranks(), func(rank Objective) bool { return rank.Custom != nil }) {
		doc.Objective = &o
	}
	for op := range shop.NumOperations() {
		ref, slot, p := shop.Ref(op), t.slot(int32(op)), recast[Placement](t.placement(op))
		job := &doc.Shop.Jobs[ref.Job]
		s := slotJSON{
			Job: &ref.Job, Operation: &ref.Operation, Machine: &slot.Machine,
			Start: &slot.Start, End: &slot.End, JobName: job.Name, OperationName: job.Operations[ref.Operation].Name,
			Helpers: p.Helpers, Setter: p.Setter, Handovers: p.Handovers,
		}
		if slot.Machine >= 0 {
			s.MachineName = doc.Shop.Machines[slot.Machine].Name
		}
		if u := shop.units; u.dated() && slot.Machine != Absent {
			s.StartTime, s.EndTime = u.Time(slot.Start).Format(time.RFC3339Nano), u.Time(slot.End).Format(time.RFC3339Nano)
		}
		doc.Slots = append(doc.Slots, s)
	}
	return json.Marshal(doc)
}

func storeShop(shop *Shop) *shopJSON {
	s := &shopJSON{Name: shop.name, Units: shop.units, Logistics: shop.Logistics(), History: shop.flat().History, Outline: shop.flat().Outline}
	if origin := shop.units.Origin; !origin.IsZero() && origin.Location() != time.UTC {
		s.Zone = origin.Location().String()
	}
	for m := range shop.NumMachines() {
		s.Machines = append(s.Machines, shop.Machine(m))
	}
	for j := range shop.NumJobs() {
		s.Jobs = append(s.Jobs, shop.Job(j))
	}
	return s
}

// UnmarshalJSON replaces t, and its shop, with what [Timetable.MarshalJSON] wrote. It checks the
// shop, and that each operation has one slot, but no scheduling rule; see [Validate]. It refuses a
// field that it does not know, which may be a rule. After an error, null or {}, t is as it was.
//
// If the shop's time zone is unknown where it is read, the origin keeps its offset alone.
func (t *Timetable) UnmarshalJSON(data []byte) error {
	if t == nil {
		return invalidf("the timetable is nil")
	}
	var doc timetableJSON
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&doc); err != nil {
		return fmt.Errorf("%w: reading a timetable (for a schedule file, use package format): %w", ErrInvalid, err)
	}
	if doc.Shop == nil {
		if doc.Slots == nil {
			return nil
		}
		return invalidf(`the timetable has no "Shop"`)
	}
	shop, err := doc.Shop.restore()
	if err != nil {
		return err
	}
	read := NewTimetable(shop)
	if err := read.setAll(doc.Slots); err != nil {
		return err
	}
	read.objective = doc.Objective
	*t = *read
	return nil
}

func (s *shopJSON) restore() (*Shop, error) {
	shop, err := NewShopWith(s.Machines, s.Jobs, s.Logistics)
	if err != nil {
		return nil, err
	}
	if zone, err := time.LoadLocation(s.Zone); s.Zone != "" && err == nil {
		// A name such as "Local" may stand for another zone here.
		_, stored := s.Units.Origin.Zone()
		if _, offset := s.Units.Origin.In(zone).Zone(); offset == stored {
			s.Units.Origin = s.Units.Origin.In(zone)
		}
	}
	shop.flat().Outline = s.Outline
	if s.History != nil {
		if err := shop.flat().Resume(s.History); err != nil {
			return nil, invalidf("%v", err)
		}
	}
	return shop.WithName(s.Name).WithUnits(s.Units), nil
}

func (t *Timetable) setAll(slots []slotJSON) error {
	seen := make([]bool, t.shop.NumOperations())
	for i, s := range slots {
		if s.Job == nil || s.Operation == nil || s.Machine == nil || s.Start == nil || s.End == nil {
			return invalidf(`slot %d needs "Job", "Operation", "Machine", "Start" and "End"`, i)
		}
		switch op := t.shop.Number(*s.Job, *s.Operation); {
		case op < 0:
			return invalidf("slot %d: the shop has no operation %d of job %d", i, *s.Operation, *s.Job)
		case *s.Machine < Absent || *s.Machine >= t.shop.NumMachines():
			return invalidf("slot %d: the shop has no machine %d", i, *s.Machine)
		case seen[op]:
			return invalidf("slot %d: %s has a slot already", i, t.shop.describe(op))
		default:
			seen[op] = true
			slot := Slot{*s.Machine, *s.Start, *s.End}
			t.Place(*s.Job, *s.Operation, Placement{Slot: slot, Helpers: s.Helpers, Setter: s.Setter, Handovers: s.Handovers})
		}
	}
	if op := slices.Index(seen, false); op >= 0 {
		return invalidf("%s has no slot", t.shop.describe(op))
	}
	return nil
}
