package model_test

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/model"
)

func TestAShopByNamesEqualsOneFromStructs(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		drawn := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0), Without: jobshoptest.LongTimes}).Draw(t, "shop")
		want := expressible(t, drawn)
		m := describe(want)
		for range 2 { // building changes nothing
			got, err := m.Shop()
			if err != nil {
				t.Fatal(err)
			}
			if !reflect.DeepEqual(contents(got), contents(want)) {
				t.Fatalf("by names:\n%+v\nfrom structs:\n%+v", contents(got), contents(want))
			}
		}
	})
}

func contents(s *jobshop.Shop) []any {
	all := []any{s.Units(), s.Logistics()}
	for m := range s.NumMachines() {
		all = append(all, s.Machine(m))
	}
	for j := range s.NumJobs() {
		all = append(all, s.Job(j))
	}
	return all
}

var (
	units    = jobshop.Units{Unit: time.Minute, Origin: monday}
	dayShift = jobshop.Shift{Start: 8 * time.Hour, End: 16 * time.Hour}
)

// expressible returns a shop like the given one whose steps have names, whose lists of helpers rise as those of
// groups do, and whose shifts go by the week.
func expressible(t *rapid.T, s *jobshop.Shop) *jobshop.Shop {
	machines, jobs := make([]jobshop.Machine, s.NumMachines()), make([]jobshop.Job, s.NumJobs())
	for i := range machines {
		m := s.Machine(i)
		m.Setters = slices.Compact(slices.Sorted(slices.Values(m.Setters)))
		if was := m.Shifts; len(was.Open) > 0 {
			m.Shifts, _ = units.Weekly(hours(1), dayShift)
			if was.Levels != nil {
				m.Shifts.Levels = slices.Repeat([]int64{m.Capacity}, len(m.Shifts.Open))
			}
		}
		machines[i] = m
	}
	for j := range jobs {
		jobs[j] = s.Job(j)
		for k := range jobs[j].Operations {
			op := &jobs[j].Operations[k]
			op.Name = "step " + strconv.Itoa(k)
			var modes []jobshop.Mode
			for _, mode := range op.Modes {
				for i, need := range mode.Needs {
					mode.Needs[i].Among = slices.Compact(slices.Sorted(slices.Values(need.Among)))
				}
				plain := func(other jobshop.Mode) bool {
					return other.Machine == mode.Machine && len(other.Needs) == 0 && other.Price == 0
				}
				if !plain(mode) || !slices.ContainsFunc(modes, plain) {
					modes = append(modes, mode)
				}
			}
			op.Modes = modes
		}
	}
	shop, err := jobshop.NewShopWith(machines, jobs, s.Logistics())
	if err != nil {
		t.Skip(err)
	}
	return shop.WithUnits(units)
}

// describer says by names what a shop holds.
type describer struct {
	*model.Model
	shop *jobshop.Shop
}

func describe(s *jobshop.Shop) *model.Model {
	d := describer{&model.Model{Start: monday}, s}
	for m := range s.NumMachines() {
		d.Machines(d.name(m))
	}
	for j := range s.NumJobs() { // before what they refer to is complete
		d.job(s.Job(j))
	}
	for m := range s.NumMachines() {
		d.machine(s.Machine(m))
	}
	for _, m := range s.Logistics().Materials {
		material := d.Material(m.Name).Stock(m.Stock).Decimals(m.Decimals)
		for _, delivery := range m.Deliveries {
			material.Delivery(units.Time(delivery.Time), delivery.Amount)
		}
	}
	for _, trip := range s.Logistics().Travel {
		d.Travel(trip.From, trip.To, units.Duration(trip.Duration))
	}
	return d.Model
}

func (d describer) name(m int) string { return d.shop.Machine(m).Name }

func (d describer) names(machines []int) (names []string) {
	for _, m := range machines {
		names = append(names, d.name(m))
	}
	return names
}

func (d describer) skill(machines []int) string {
	skill := fmt.Sprint("one of ", machines)
	d.People(d.names(machines)...).Can(skill)
	return skill
}

func (d describer) machine(m jobshop.Machine) {
	r := d.Machines(m.Name).Ready(units.Time(m.Ready)).Batch(m.Batch).Capacity(m.Capacity).Site(m.Site).Setters(d.names(m.Setters)...)
	if len(m.Shifts.Levels) > 0 {
		r.ShiftsAt(m.Shifts.Levels[0], dayShift)
	} else if len(m.Shifts.Open) > 0 {
		r.Shifts(dayShift)
	}
	for _, down := range m.Downtime {
		r.Down(units.Time(down.Start), units.Time(down.End))
	}
	for _, away := range m.Away {
		r.Away(units.Time(away.Start), units.Time(away.End), away.Amount)
	}
	for _, setup := range m.Setups {
		r.Setup(setup.From, setup.To, units.Duration(setup.Duration))
	}
}

func date(tick *int64) time.Time {
	if tick == nil {
		return time.Time{}
	}
	return units.Time(*tick)
}

func (d describer) job(j jobshop.Job) {
	job := d.Job(j.Name).Release(date(&j.Release)).Due(date(j.Due)).Deadline(date(j.Deadline))
	if j.Weight != nil {
		job.Weight(*j.Weight)
	}
	if j.Penalty != nil {
		job.Penalty(*j.Penalty)
	}
	for _, other := range j.After {
		job.After(d.shop.Job(other).Name)
	}
	for _, label := range j.Labels {
		job.Label(label.Name, label.Value)
	}
	for _, op := range j.Operations {
		step := job.Step(op.Name)
		d.modes(step, op.Modes)
		d.rules(step, op)
		d.references(step, op)
	}
}

func (d describer) modes(step *model.Step, modes []jobshop.Mode) {
	for _, m := range modes {
		mode := model.Mode{On: d.name(m.Machine), Takes: units.Duration(m.Duration), Price: m.Price}
		for _, n := range m.Needs {
			mode.Needs = append(mode.Needs, model.Need{Of: d.skill(n.Among), For: units.Duration(n.For), Amount: n.Amount, Handover: n.Handover})
		}
		if len(modes) > 1 || mode.Price != 0 {
			step.Mode(mode)
			continue
		}
		step.On(d.skill([]int{m.Machine}), mode.Takes)
		for _, need := range mode.Needs {
			step.Need(need)
		}
	}
}

func (d describer) rules(step *model.Step, op jobshop.Operation) {
	step.Lag(units.Duration(op.Lag)).Family(op.Family).Lots(op.Lots).Route(op.Route).Number(op.Step)
	step.Earliest(date(&op.Earliest)).Latest(date(op.Latest))
	setters := []func() *model.Step{step.Resumable, step.Blocking, step.Keep, step.Parallel}
	for i, holds := range []bool{op.Resumable, op.Blocking, op.Keep, op.Parallel} {
		if holds {
			setters[i]()
		}
	}
	if op.Size != nil {
		step.Size(*op.Size)
	}
	if op.MaxWait != nil {
		step.MaxWait(units.Duration(*op.MaxWait))
	}
	for _, label := range op.Labels {
		step.Label(label.Name, label.Value)
	}
}

func (d describer) references(step *model.Step, op jobshop.Operation) {
	if f := op.Fixed; f != nil {
		step.Fixed(d.name(f.Machine), units.Time(f.Start), units.Time(f.End), d.names(op.FixedHelpers)...)
	}
	materials := d.shop.Logistics().Materials
	for _, q := range op.Takes {
		step.Takes(materials[q.Material].Name, q.Amount)
	}
	for _, q := range op.Gives {
		step.Gives(materials[q.Material].Name, q.Amount)
	}
	for _, ref := range op.After {
		other := d.shop.Job(ref.Job)
		step.After(other.Name, other.Operations[ref.Operation].Name)
	}
}
