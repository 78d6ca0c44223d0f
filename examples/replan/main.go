// Replan follows a schedule until a machine breaks down and a rush job arrives, and then plans the
// rest of the day anew.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

const oldLathe, newLathe, grinder = 0, 1, 2

// part is turned on either lathe, and then ground. The old lathe takes half as long again.
func part(name string, turn, grind int64) jobshop.Job {
	return jobshop.Job{Name: name, Operations: []jobshop.Operation{
		{Name: "turn", Modes: []jobshop.Mode{{Machine: oldLathe, Duration: turn * 3 / 2}, {Machine: newLathe, Duration: turn}}},
		{Name: "grind", Modes: []jobshop.Mode{{Machine: grinder, Duration: grind}}},
	}}
}

func main() {
	ctx := context.Background()
	options := []jobshop.Option{jobshop.WithObjective(jobshop.Objective{FlowTime: 1}), jobshop.WithEvaluationLimit(20_000)}
	machines := []jobshop.Machine{oldLathe: {Name: "old lathe"}, newLathe: {Name: "new lathe"}, grinder: {Name: "grinder"}}
	jobs := []jobshop.Job{part("axle", 20, 20), part("shaft", 40, 10), part("spindle", 60, 20)}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		log.Fatal(err)
	}
	plan, err := jobshop.Solve(ctx, shop, auto.Optimizer{}, options...)
	if err != nil {
		log.Fatal(err)
	}
	show("The plan", plan.Schedule)

	const now = 30
	machines[newLathe].Downtime = []jobshop.Interval{{Start: now, End: 200}}
	rush := part("rush", 10, 10)
	rush.Release = now
	if shop, err = jobshop.NewShop(machines, append(jobs, rush)); err != nil {
		log.Fatal(err)
	}
	if plan, err = jobshop.Replan(ctx, shop, plan.Schedule, now, auto.Optimizer{}, options...); err != nil {
		log.Fatal(err)
	}
	show("After the new lathe breaks down at 30", plan.Schedule)
}

func show(title string, s *jobshop.Timetable) {
	fmt.Println(title)
	shop := s.Shop()
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		for k, operation := range job.Operations {
			slot, note := s.Slot(j, k), ""
			if operation.Fixed != nil {
				note = " (started)"
			}
			fmt.Printf("  %-7s %-5s %3d-%-3d %s%s\n", job.Name, operation.Name, slot.Start, slot.End, shop.Machine(slot.Machine).Name, note)
		}
	}
}
