// People plans a welding shop in which two people run four machines, and only Omar may weld.
// The file orders.csv holds the same shop for the command line.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

const saw, bay1, bay2, booth, ines, omar = 0, 1, 2, 3, 4, 5

// step takes one of the machines and one of the people.
func step(name string, hours int64, machines []int, people ...int) jobshop.Operation {
	op := jobshop.Operation{Name: name}
	for _, m := range machines {
		op.Modes = append(op.Modes, jobshop.Mode{Machine: m, Duration: hours, Needs: []jobshop.Need{{Among: people}}})
	}
	return op
}

func main() {
	cut := func(hours int64) jobshop.Operation { return step("Cut", hours, []int{saw}, ines, omar) }
	weld := func(hours int64, bays ...int) jobshop.Operation { return step("Weld", hours, bays, omar) }
	machines := []jobshop.Machine{{Name: "Saw"}, {Name: "Bay 1"}, {Name: "Bay 2"}, {Name: "Booth"}, {Name: "Ines"}, {Name: "Omar"}}
	jobs := []jobshop.Job{
		{Name: "Gate", Due: new(int64(8)), Operations: []jobshop.Operation{cut(2), weld(3, bay1, bay2), step("Paint", 2, []int{booth}, ines, omar)}},
		{Name: "Rack", Due: new(int64(5)), Operations: []jobshop.Operation{cut(1), weld(2, bay1)}},
		{Name: "Stair", Due: new(int64(12)), Operations: []jobshop.Operation{cut(3), weld(5, bay2), step("Paint", 1, []int{booth}, ines)}},
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithObjective(jobshop.Objective{Tardiness: 1}))
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("%d hours late in all; the bottleneck is %s\n", res.Cost, machines[jobshop.Explain(res.Schedule).Bottleneck].Name)
	for j, job := range jobs {
		fmt.Print(job.Name, ":")
		for k, op := range job.Operations {
			slot, person := res.Schedule.Slot(j, k), res.Schedule.Helpers(j, k)[0]
			fmt.Printf(" %s %d-%d (%s)", op.Name, slot.Start, slot.End, machines[person].Name)
		}
		fmt.Println()
	}
}
