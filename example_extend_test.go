package jobshop_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"log/slog"
	"math"
	"os"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
)

func twoJobs() *jobshop.Shop {
	on := func(machine int, duration int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "saw"}, {Name: "paint"}}, []jobshop.Job{
		{Name: "table", Operations: []jobshop.Operation{on(0, 4), on(1, 2)}},
		{Name: "chair", Operations: []jobshop.Operation{on(0, 1), on(1, 3)}},
	})
	if err != nil {
		log.Fatal(err)
	}
	return shop
}

// A dispatching rule: of the operations that can start first, take the shortest with its setup.
func ExampleBuilder() {
	schedule := jobshop.NewTimetable(twoJobs())
	b := jobshop.NewBuilder(schedule)
	for all := b.Candidates(); len(all) > 0; all = b.Candidates() {
		b.Place(slices.MinFunc(all, func(x, y jobshop.Candidate) int {
			return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(x.Setup+x.Duration, y.Setup+y.Duration))
		}))
	}
	fmt.Println(b.Finish(), jobshop.Makespan(schedule))
	// Output: <nil> 7
}

// Place one job after another.
func ExampleBuilder_Next() {
	schedule := jobshop.NewTimetable(twoJobs())
	b := jobshop.NewBuilder(schedule)
	for job := range schedule.Shop().NumJobs() {
		for c, ok := b.Next(job, -1); ok; c, ok = b.Next(job, -1) {
			b.Place(c)
			fmt.Println(c.Ref, c.Slot)
		}
	}
	fmt.Println(b.Finish())
	// Output:
	// {0 0} {0 0 4}
	// {0 1} {1 4 6}
	// {1 0} {0 4 5}
	// {1 1} {1 6 9}
	// <nil>
}

func ExampleEncoding_Check() {
	fmt.Println(jobshop.Encoding{Order: []int{0, 1, 2, 2}}.Check(twoJobs()))
	// Output: invalid input: entry 3 of the encoding's order is 2: it must hold each number from 0 to 3 once
}

// Having tried every order is a proof.
func ExampleRun_RaiseBound() {
	exhaustive := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		schedule := jobshop.NewTimetable(run.Shop())
		for _, order := range [][]int{{0, 1, 2, 3}, {0, 2, 3, 1}, {2, 0, 1, 3}, {2, 3, 0, 1}} {
			if err := (jobshop.SemiActive{}).Decode(schedule, jobshop.Encoding{Order: order}); err != nil {
				return err
			}
			run.Offer(schedule)
		}
		_, least := run.Best()
		run.RaiseBound(least)
		return nil
	})
	res, err := jobshop.Solve(context.Background(), twoJobs(), exhaustive, jobshop.WithObjective(jobshop.Objective{FlowTime: 1}),
		jobshop.WithHooks(jobshop.Hooks{OnBound: func(p jobshop.Progress) { fmt.Println("bound", p.LowerBound) }}))
	fmt.Println(res.Reason, res.Cost, err)
	// Output:
	// bound 11
	// optimal 11 <nil>
}

func ExampleTimetable_MarshalJSON() {
	res, err := jobshop.Solve(context.Background(), twoJobs(), auto.Optimizer{}, jobshop.WithEvaluationLimit(1000))
	if err != nil {
		log.Fatal(err)
	}
	data, err := json.Marshal(res)
	if err != nil {
		log.Fatal(err)
	}
	var stored jobshop.Result
	if err := json.Unmarshal(data, &stored); err != nil {
		log.Fatal(err)
	}
	fmt.Println(stored.Cost, stored.Schedule.Shop().Job(1).Name, jobshop.Validate(stored.Schedule))
	// Output: 7 chair <nil>
}

func ExampleResult_LogValue() {
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey || a.Value.Kind() == slog.KindDuration {
			return slog.Attr{} // they differ from run to run
		}
		return a
	}}))
	res, err := jobshop.Solve(context.Background(), twoJobs(), dispatch.Optimizer{Rule: dispatch.Longest})
	if err != nil {
		log.Fatal(err)
	}
	logger.Info("solved", "run", res)
	logger.Info("no schedule yet", "run", jobshop.Progress{Cost: math.MaxInt64, LowerBound: 7})
	// Output:
	// level=INFO msg=solved run.reason=finished run.objective=makespan run.cost=9 run.lowerBound=7 run.gap=0.2222222222222222 run.seed=1 run.iterations=1 run.evaluations=1
	// level=INFO msg="no schedule yet" run.lowerBound=7 run.iterations=0 run.evaluations=0
}
