package plot_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/plot"
)

// furniture returns a shop with two machines and three jobs, in hours.
func furniture() *jobshop.Shop {
	on := func(machine int, hours int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: hours}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "Saw"}, {Name: "Booth"}}, []jobshop.Job{
		{Name: "table", Operations: []jobshop.Operation{on(0, 4), on(1, 3)}},
		{Name: "chair", Operations: []jobshop.Operation{on(0, 1), on(1, 2)}},
		{Name: "shelf", Operations: []jobshop.Operation{on(0, 3), on(1, 1)}, Due: new(int64(7))},
	})
	if err != nil {
		log.Fatal(err)
	}
	return shop.WithName("Furniture").WithUnits(jobshop.Units{Unit: time.Hour})
}

func ExampleGantt() {
	// Any feasible schedule will do, such as the Schedule of a jobshop.Result.
	schedule := jobshop.NewTimetable(furniture())
	if err := (jobshop.SemiActive{}).Decode(schedule, jobshop.Encoding{Order: []int{2, 3, 0, 1, 4, 5}}); err != nil {
		log.Fatal(err)
	}
	// plot.SVG, plot.PNG and plot.HTML draw the same schedule in colour.
	if err := (plot.Gantt{Width: 62}).Write(os.Stdout, plot.Text, schedule); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Furniture
	// 3 jobs, 6 operations, makespan 9 h, 1 job late
	//        0     1     2     3     4     5     6     7     8     9
	// Saw   |BBBBBBAAAAAAAAAAAAAAAAAAAAAAAAcccccccccccccccccc......|
	// Booth |......bbbbbbbbbbbb............AAAAAAAAAAAAAAAAAACCCCCC|
	// a=table  b=chair  c=shelf (2 h late)
	// CAPITALS critical path  . idle  time in h
}

func ExampleGantt_objective() {
	schedule := jobshop.NewTimetable(furniture())
	if err := (jobshop.SemiActive{}).Decode(schedule, jobshop.Encoding{Order: []int{0, 1, 4, 5, 2, 3}}); err != nil {
		log.Fatal(err)
	}
	// With the Objective of a jobshop.Result, the chart marks what drives its cost.
	chart := plot.Gantt{Width: 58, Objective: jobshop.Objective{Tardiness: 1}}
	if err := chart.Write(os.Stdout, plot.Text, schedule); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Furniture
	// 3 jobs, 6 operations, makespan 10 h, 1 job late
	//        0         2         4         6         8
	// Saw   |AAAAAAAAAAAAAAAAAAAAcccccccccccccccbbbbb..........|
	// Booth |....................AAAAAAAAAAAAAAACCCCCbbbbbbbbbb|
	// a=table  b=chair  c=shelf (1 h late)
	// CAPITALS chain of the late job  . idle  time in h
}

func ExampleColouring() {
	schedule := jobshop.NewTimetable(furniture())
	if err := (jobshop.SemiActive{}).Decode(schedule, jobshop.Encoding{Order: []int{2, 3, 0, 1, 4, 5}}); err != nil {
		log.Fatal(err)
	}
	var svg strings.Builder
	if err := (plot.Gantt{Colour: plot.ByLateness}).Write(&svg, plot.SVG, schedule); err != nil {
		log.Fatal(err)
	}
	for _, key := range regexp.MustCompile(`[^>]*\(\d+ jobs?\)`).FindAllString(svg.String(), -1) {
		fmt.Println(key)
	}
	// Output:
	// Late by 2 h (1 job)
	// No due date (2 jobs)
}

func ExampleConvergence() {
	// An optimizer that tries three orders of the operations, one in each iteration.
	three := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		orders := [][]int{{4, 5, 0, 1, 2, 3}, {0, 1, 2, 3, 4, 5}, {2, 3, 0, 1, 4, 5}}
		t := jobshop.NewTimetable(run.Shop())
		for i := 0; run.Next() && i < len(orders); i++ {
			if err := (jobshop.SemiActive{}).Decode(t, jobshop.Encoding{Order: orders[i]}); err != nil {
				return err
			}
			run.Count(1)
			run.Offer(t)
		}
		return nil
	})

	curve := &plot.Curve{Name: "three orders"}
	if _, err := jobshop.Solve(context.Background(), furniture(), three, jobshop.WithHooks(curve.Hooks())); err != nil {
		log.Fatal(err)
	}
	// Pass more curves to compare runs.
	if err := (plot.Convergence{}).Write(os.Stdout, plot.Text, curve); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Convergence on Furniture
	// Best cost 9, lower bound 9
	// Evaluations     1    2    3  end
	// three orders   12   10    9    9
}

func ExampleFormatOf() {
	fmt.Println(plot.FormatOf("week 9.html"))
	// Output: HTML <nil>
}
