// Replan follows a schedule of night shifts into the weekend on which the clocks go forward. Then a
// machine breaks down and a rush order arrives, and it plans the rest anew and lists what moved.
package main

import (
	"context"
	"fmt"
	"log"
	"time"
	_ "time/tzdata" // for machines without a database of time zones

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

const oldLathe, newLathe, grinder = 0, 1, 2

const clock = "Mon 15:04 MST"

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		return err
	}
	march := func(day, hour int) time.Time { return time.Date(2027, time.March, day, hour, 0, 0, 0, berlin) }
	units := jobshop.Units{Unit: time.Minute, Origin: march(27, 22)}
	nights, err := units.Weekly(units.Origin.AddDate(0, 3, 0), jobshop.Shift{Start: 22 * time.Hour, End: 6 * time.Hour})
	if err != nil {
		return err
	}
	machines := []jobshop.Machine{
		oldLathe: {Name: "old lathe", Shifts: nights}, newLathe: {Name: "new lathe", Shifts: nights}, grinder: {Name: "grinder", Shifts: nights},
	}
	jobs := []jobshop.Job{
		part(units, "axle", time.Hour, march(28, 1)),
		part(units, "shaft", 2*time.Hour, march(28, 4)),
		part(units, "spindle", 2*time.Hour, march(28, 5)),
		part(units, "roller", 2*time.Hour, march(28, 6)),
	}
	// A moved operation counts as much as half an hour of lateness.
	options := []jobshop.Option{jobshop.WithObjective(jobshop.Objective{Tardiness: 1, Moved: 30}), jobshop.WithEvaluationLimit(20_000)}

	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		return err
	}
	old, err := jobshop.Solve(ctx, shop.WithUnits(units), auto.Optimizer{}, options...)
	if err != nil {
		return err
	}
	fmt.Println("The plan")
	showSchedule(old.Schedule)

	now := march(28, 1)
	machines[newLathe].Downtime = []jobshop.Interval{units.Between(now, march(29, 6))}
	rush := part(units, "rush", 40*time.Minute, march(28, 4))
	rush.Release, rush.Weight = units.From(now), new(int64(10))
	if shop, err = jobshop.NewShop(machines, append(jobs, rush)); err != nil {
		return err
	}
	plan, err := jobshop.Replan(ctx, shop.WithUnits(units), old.Schedule, units.From(now), auto.Optimizer{}, options...)
	if err != nil {
		return err
	}
	fmt.Printf("At %s the new lathe breaks down, and a rush order arrives\n", now.Format(clock))
	showSchedule(plan.Schedule)
	return showChanges(old.Schedule, plan.Schedule)
}

// part is turned on either lathe, and then ground. The old lathe takes half as long again.
func part(units jobshop.Units, name string, turn time.Duration, due time.Time) jobshop.Job {
	return jobshop.Job{Name: name, Due: new(units.At(due)), Operations: []jobshop.Operation{
		{Name: "turn", Modes: []jobshop.Mode{
			{Machine: oldLathe, Duration: units.Length(turn * 3 / 2)}, {Machine: newLathe, Duration: units.Length(turn)},
		}},
		{Name: "grind", Modes: []jobshop.Mode{{Machine: grinder, Duration: units.Length(time.Hour)}}},
	}}
}

func showSchedule(s *jobshop.Timetable) {
	shop, units := s.Shop(), s.Shop().Units()
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		for k, operation := range job.Operations {
			slot, note := s.Slot(j, k), ""
			if operation.Fixed != nil {
				note = " (started)"
			}
			fmt.Printf("  %-7s %-5s  %-14s to %-14s  %s%s\n", job.Name, operation.Name,
				units.Time(slot.Start).Format(clock), units.Time(slot.End).Format(clock), shop.Machine(slot.Machine).Name, note)
		}
	}
}

func showChanges(old, plan *jobshop.Timetable) error {
	d, err := jobshop.Diff(old, plan)
	if err != nil {
		return err
	}
	shop := plan.Shop()
	fmt.Printf("Moved: %d of %d open operations\n", d.After.Moved, d.Open)
	for _, c := range d.Operations {
		if c.Moved {
			job := shop.Job(c.New.Job)
			fmt.Printf("  %-7s %-5s  %s\n", job.Name, job.Operations[c.New.Operation].Name, c.Kind)
		}
	}
	fmt.Println("Complete at another time")
	for _, c := range d.Jobs {
		if c.Old >= 0 && c.New >= 0 {
			fmt.Printf("  %-7s by %v\n", shop.Job(c.New).Name, shop.Units().Duration(c.After-c.Before))
		}
	}
	return nil
}
