package jobshop_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

func solved(machines []jobshop.Machine, jobs []jobshop.Job, objective jobshop.Objective) (jobshop.Result, error) {
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		log.Fatal(err)
	}
	return jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithEvaluationLimit(20_000))
}

// One fitter loads the lathe, and then works at the bench while it runs.
func ExampleNeed() {
	const lathe, bench, fitter = 0, 1, 2
	machines := []jobshop.Machine{{Name: "lathe"}, {Name: "bench"}, {Name: "fitter"}}
	turn := jobshop.Mode{Machine: lathe, Duration: 30, Needs: []jobshop.Need{{Among: []int{fitter}, For: 5}}}
	file := jobshop.Mode{Machine: bench, Duration: 25, Needs: []jobshop.Need{{Among: []int{fitter}}}}
	res, err := solved(machines, []jobshop.Job{
		{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{turn}}}},
		{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{file}}}},
	}, jobshop.Objective{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(1, 0), machines[res.Schedule.Helpers(1, 0)[0]].Name)
	// Output: {1 5 30} fitter
}

// The kiln waits for the second piece, and its run lasts as long as the longer one.
func ExampleMachine_oven() {
	fire := func(duration int64) []jobshop.Operation {
		return []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: duration}}}}
	}
	res, err := solved([]jobshop.Machine{{Name: "kiln", Batch: 2}}, []jobshop.Job{{Operations: fire(8)}, {Operations: fire(6), Release: 1}}, jobshop.Objective{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(0, 0), res.Schedule.Slot(1, 0))
	// Output: {0 1 9} {0 1 9}
}

// Packing starts after the first of four lots, on the cheaper of two machines.
func ExampleOperation_lots() {
	res, err := solved(make([]jobshop.Machine, 3), []jobshop.Job{{Operations: []jobshop.Operation{
		{Modes: []jobshop.Mode{{Machine: 0, Duration: 40}}, Lots: 4},
		{Modes: []jobshop.Mode{{Machine: 1, Duration: 40, Price: 9}, {Machine: 2, Duration: 44, Price: 2}}},
	}}}, jobshop.Objective{Makespan: 1, Price: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(0, 1), res.Cost)
	// Output: {2 10 54} 56
}

// The saw waits, so that the door is not finished before it is wanted.
func ExampleObjective_earliness() {
	cut := []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: 4}}}}
	res, err := solved([]jobshop.Machine{{Name: "saw"}}, []jobshop.Job{{Name: "door", Operations: cut, Due: new(int64(10))}},
		jobshop.Objective{Earliness: 1, Tardiness: 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(0, 0), res.Cost)
	// Output: {0 6 10} 0
}

func ExampleLimitError() {
	cut := []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: 4}}}}
	_, err := solved([]jobshop.Machine{{Name: "saw"}}, []jobshop.Job{
		{Name: "door", Operations: cut, Deadline: new(int64(6))},
		{Name: "sill", Operations: cut, Deadline: new(int64(7))},
	}, jobshop.Objective{})
	if e, ok := errors.AsType[*jobshop.LimitError](err); ok {
		fmt.Println("proven:", e.Proven)
		for _, breach := range e.Breaches {
			fmt.Println(breach.Describe(e.Schedule.Shop()))
		}
	}
	// Output:
	// proven: true
	// the deadline of job "sill" at 7 is broken by 1
}

// The billet may cool for 5 minutes at most, so it is heated only as the press's booked slot nears.
func ExampleOperation_maxWait() {
	const furnace, press = 0, 1
	res, err := solved(make([]jobshop.Machine, 2), []jobshop.Job{{Operations: []jobshop.Operation{
		{Modes: []jobshop.Mode{{Machine: furnace, Duration: 20}}, MaxWait: new(int64(5))},
		{Modes: []jobshop.Mode{{Machine: press, Duration: 10}}, Earliest: 60, Latest: new(int64(60))},
	}}}, jobshop.Objective{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(0, 0), res.Schedule.Slot(0, 1))
	// Output: {0 35 55} {1 60 70}
}

// A hull stays in the dock until the paint shop takes it, so the short repair goes first.
func ExampleOperation_blocking() {
	const dock, paint = 0, 1
	res, err := solved(make([]jobshop.Machine, 2), []jobshop.Job{
		{Name: "hull", Operations: []jobshop.Operation{
			{Modes: []jobshop.Mode{{Machine: dock, Duration: 4}}, Blocking: true},
			{Modes: []jobshop.Mode{{Machine: paint, Duration: 2}}, Earliest: 6},
		}},
		{Name: "repair", Release: 1, Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: dock, Duration: 3}}}}},
	}, jobshop.Objective{FlowTime: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Schedule.Slot(1, 0), res.Schedule.Slot(0, 0))
	// Output: {0 1 4} {0 4 8}
}
