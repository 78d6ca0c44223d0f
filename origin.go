package jobshop

import (
	"time"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/wall"
)

// ticksAfter returns by how many ticks u's origin lies after that of other units. It fails unless a tick
// can mean the same in both. What one leaves unknown fits anything.
func (u Units) ticksAfter(other Units) (int64, error) {
	if u.Decimals != other.Decimals || u.Unit != 0 && other.Unit != 0 && u.Unit != other.Unit {
		return 0, invalidf("the shop and the old schedule count time in different units: " +
			"give the shop the old ones with WithUnits, or read the schedule with format.ReadOldSchedule")
	}
	if u.Origin.IsZero() || other.Origin.IsZero() || wall.Same(u.Origin, other.Origin) {
		return 0, nil
	}
	if u.Origin.Location() == time.UTC || other.Origin.Location() == time.UTC { // dates without a zone
		u.Origin, other.Origin = wall.Clock(u.Origin), wall.Clock(other.Origin)
	}
	other.Unit = max(u.Unit, other.Unit)
	ticks := other.At(u.Origin)
	if max(ticks, -ticks) >= flat.MaxTime || !other.Time(ticks).Equal(u.Origin) {
		return 0, invalidf("the shop and the old schedule count from different dates, which are no whole number of ticks apart")
	}
	return ticks, nil
}

func shifted(t *int64, by int64) *int64 {
	if t == nil {
		return nil
	}
	return new(min(*t, flat.MaxTime) + by)
}

// WithEarlierOrigin returns the same shop, counted from an origin that is so many ticks earlier, as a
// schedule needs whose past lies before the shop's own.
func (s *Shop) WithEarlierOrigin(ticks int64) (*Shop, error) {
	if ticks < 0 || ticks >= flat.MaxTime || ticks > 0 && s.NumJobs() == 0 {
		return nil, invalidf("the origin cannot move back by %d ticks", ticks)
	}
	return s.since(ticks)
}

// since returns the same shop, counted from an origin that is so many ticks earlier. What may start at 0 has
// been free to start all along.
func (s *Shop) since(ticks int64) (*Shop, error) {
	if ticks == 0 {
		return s, nil
	}
	unlessZero := func(t *int64) {
		if *t > 0 {
			*t += ticks
		}
	}
	machines, jobs, logistics := make([]Machine, s.NumMachines()), make([]Job, s.NumJobs()), s.Logistics()
	for i := range machines {
		m := s.Machine(i)
		unlessZero(&m.Ready)
		for k, d := range m.Downtime {
			m.Downtime[k] = Interval{d.Start + ticks, d.End + ticks}
		}
		for k := range m.Away {
			m.Away[k].Start += ticks
			m.Away[k].End += ticks
		}
		m.Shifts = m.Shifts.later(ticks)
		machines[i] = m
	}
	for j := range jobs {
		job := s.Job(j)
		unlessZero(&job.Release)
		job.Due, job.Deadline = shifted(job.Due, ticks), shifted(job.Deadline, ticks)
		for k := range job.Operations {
			o := &job.Operations[k]
			unlessZero(&o.Earliest)
			o.Latest = shifted(o.Latest, ticks)
			if o.Fixed != nil {
				o.Fixed = &Slot{o.Fixed.Machine, o.Fixed.Start + ticks, o.Fixed.End + ticks}
			}
		}
		jobs[j] = job
	}
	for _, material := range logistics.Materials {
		for k := range material.Deliveries {
			material.Deliveries[k].Time += ticks
		}
	}
	moved, err := NewShopWith(machines, jobs, logistics)
	if err != nil {
		return nil, err
	}
	moved.flat().Outline = s.flat().Outline
	if history := s.flat().History.Later(ticks); history != nil {
		if err := moved.flat().Resume(history); err != nil {
			return nil, invalidf("%v", err)
		}
	}
	units := s.units
	units.Origin = units.Time(-ticks)
	return moved.WithName(s.name).WithUnits(units), nil
}

// later returns the shifts that begin so many ticks later.
func (s Shifts) later(ticks int64) Shifts {
	if s.Period == 0 {
		return s
	}
	moved := Shifts{Period: s.Period, Once: s.Once}
	if s.Once {
		moved.Period += ticks
	} else {
		ticks %= s.Period
	}
	for i, open := range s.Open {
		start, end := open.Start+ticks, open.End+ticks
		for _, part := range []Interval{{start, min(end, moved.Period)}, {max(0, start-moved.Period), end - moved.Period}} {
			if part.Start >= part.End {
				continue
			}
			moved.Open = append(moved.Open, part)
			if len(s.Levels) > 0 {
				moved.Levels = append(moved.Levels, s.Levels[i])
			}
		}
	}
	return moved
}

// since is [Shop.since] for a schedule.
func (t *Timetable) since(ticks int64) (*Timetable, error) {
	if ticks == 0 {
		return t, nil
	}
	shop, err := t.shop.since(ticks)
	if err != nil {
		return nil, err
	}
	moved := NewTimetable(shop)
	moved.objective = t.objective
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		p := t.Placement(ref.Job, ref.Operation)
		if p.Machine != Absent {
			p.Start, p.End = *shifted(&p.Start, ticks), *shifted(&p.End, ticks)
		}
		for i := range p.Handovers {
			p.Handovers[i].At += ticks
		}
		moved.Place(ref.Job, ref.Operation, p)
	}
	return moved, nil
}
