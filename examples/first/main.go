// First builds a small shop, solves it and prints the schedule.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

const saw, drill, booth = 0, 1, 2

func on(machine int, minutes int64) jobshop.Operation {
	return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: minutes}}}
}

func main() {
	machines := []jobshop.Machine{saw: {Name: "saw"}, drill: {Name: "drill"}, booth: {Name: "booth"}}
	jobs := []jobshop.Job{
		{Name: "table", Operations: []jobshop.Operation{on(saw, 40), on(drill, 30), on(booth, 10)}},
		{Name: "chair", Operations: []jobshop.Operation{on(saw, 20), on(drill, 20), on(booth, 40)}},
		{Name: "shelf", Operations: []jobshop.Operation{on(drill, 10), on(booth, 30)}},
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("makespan %d (%s)\n", res.Cost, res.Reason)
	for j, job := range jobs {
		fmt.Print(job.Name, ":")
		for k := range job.Operations {
			slot := res.Schedule.Slot(j, k)
			fmt.Printf(" %s %d-%d", machines[slot.Machine].Name, slot.Start, slot.End)
		}
		fmt.Println()
	}
}
