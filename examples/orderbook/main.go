// Orderbook schedules a program's own order book by making it a jobshop.Instance, and minimises
// the weighted tardiness.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

type order struct {
	customer string
	copies   int64
	due      int64 // minutes from now
	urgent   bool
}

// printShop prints each order and then binds it.
type printShop []order

const press, binder = 0, 1

func (p printShop) NumJobs() int     { return len(p) }
func (p printShop) NumMachines() int { return 2 }

func (p printShop) Machine(m int) jobshop.Machine {
	return jobshop.Machine{Name: []string{press: "press", binder: "binder"}[m]}
}

func (p printShop) Job(j int) jobshop.Job {
	o := p[j]
	job := jobshop.Job{Name: o.customer, Due: &o.due, Operations: []jobshop.Operation{
		{Name: "print", Modes: []jobshop.Mode{{Machine: press, Duration: o.copies / 10}}, Lag: 15}, // the ink dries
		{Name: "bind", Modes: []jobshop.Mode{{Machine: binder, Duration: o.copies / 20}}},
	}}
	if o.urgent {
		job.Weight = new(int64(5))
	}
	return job
}

func main() {
	orders := printShop{
		{customer: "library", copies: 600, due: 150},
		{customer: "school", copies: 400, due: 90},
		{customer: "theatre", copies: 800, due: 140, urgent: true},
	}
	res, err := jobshop.Solve(context.Background(), orders, auto.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{Tardiness: 1}), jobshop.WithEvaluationLimit(10_000))
	if err != nil {
		log.Fatal(err)
	}

	explanation := jobshop.Explain(res.Schedule)
	for j, outcome := range explanation.Jobs {
		fmt.Printf("%-8s done at %3d, lateness %3d\n", orders[j].customer, outcome.Completion, outcome.Lateness)
	}
	fmt.Println("weighted tardiness:", res.Cost)
	fmt.Println("bottleneck:", orders.Machine(explanation.Bottleneck).Name)
}
