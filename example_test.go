package jobshop_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/tabu"
)

func Example() {
	const saw, drill = 0, 1
	on := func(machine int, minutes int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: minutes}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "saw"}, {Name: "drill"}}, []jobshop.Job{
		{Name: "table", Operations: []jobshop.Operation{on(saw, 40), on(drill, 10)}},
		{Name: "chair", Operations: []jobshop.Operation{on(saw, 20), on(drill, 30)}},
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithTimeLimit(10*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, res.Reason)
	fmt.Println("the table is sawn from", res.Schedule.Slot(0, 0).Start)
	// Output:
	// makespan 70 optimal
	// the table is sawn from 20
}

// joinery returns a shop of three jobs with due dates.
func joinery() *jobshop.Shop {
	const saw, drill = 0, 1
	on := func(machine int, minutes int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: minutes}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Name: "saw"}, {Name: "drill"}}, []jobshop.Job{
		{Name: "table", Due: new(int64(50)), Operations: []jobshop.Operation{on(saw, 40), on(drill, 10)}},
		{Name: "chair", Due: new(int64(85)), Operations: []jobshop.Operation{on(saw, 20), on(drill, 30)}},
		{Name: "shelf", Due: new(int64(90)), Operations: []jobshop.Operation{on(drill, 20), on(saw, 10)}},
	})
	if err != nil {
		log.Fatal(err)
	}
	return shop
}

// joineryPlan returns a schedule of the joinery that takes the jobs in the order given.
func joineryPlan() *jobshop.Timetable {
	plan := jobshop.NewTimetable(joinery())
	if err := (jobshop.GapFilling{}).Decode(plan, jobshop.Encoding{Order: []int{0, 1, 2, 3, 4, 5}}); err != nil {
		log.Fatal(err)
	}
	return plan
}

// An oven works from 8 to 16 each day, and must heat up before its first job.
func ExampleNewShop() {
	oven := jobshop.Machine{
		Name:   "oven",
		Shifts: jobshop.Shifts{Period: 24, Open: []jobshop.Interval{{Start: 8, End: 16}}},
		Setups: []jobshop.Setup{{To: "steel", Duration: 2}},
	}
	gear := jobshop.Job{Name: "gear", Operations: []jobshop.Operation{
		{Name: "anneal", Family: "steel", Modes: []jobshop.Mode{{Machine: 0, Duration: 9}}},
	}}
	_, err := jobshop.NewShop([]jobshop.Machine{oven}, []jobshop.Job{gear})
	fmt.Println(err)

	gear.Operations[0].Resumable = true
	shop, err := jobshop.NewShop([]jobshop.Machine{oven}, []jobshop.Job{gear})
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, dispatch.Optimizer{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", res.Schedule.Slot(0, 0))
	// Output:
	// job "gear", step 1 ("anneal"): it fits no shift: it is longer than every stretch of working time on machine "oven", and is not resumable
	// {Machine:0 Start:10 End:35}
}

func ExampleWithObjective() {
	for _, objective := range []jobshop.Objective{{Makespan: 1}, {Makespan: 1, Tardiness: 10}} {
		res, err := jobshop.Solve(context.Background(), joinery(), auto.Optimizer{},
			jobshop.WithObjective(objective), jobshop.WithEvaluationLimit(10_000))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: cost %d, makespan %d\n", objective, res.Cost, jobshop.Makespan(res.Schedule))
	}
	// Output:
	// makespan: cost 70, makespan 70
	// makespan,tardiness=10: cost 140, makespan 90
}

func ExampleWithStop() {
	res, err := jobshop.Solve(context.Background(), joinery(), memetic.Optimizer{},
		jobshop.WithObjective(jobshop.Objective{FlowTime: 1}),
		jobshop.WithStop(jobshop.Any(jobshop.AfterStagnation(3), jobshop.AfterTime(time.Minute))))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 160 rule
}

func ExampleWithHooks() {
	hooks := jobshop.Hooks{OnImprove: func(p jobshop.Progress, s jobshop.Schedule) {
		fmt.Printf("cost %d, bound %d, table done at %d\n", p.Cost, p.LowerBound, s.Slot(0, 1).End)
	}}
	_, err := jobshop.Solve(context.Background(), joinery(), dispatch.Optimizer{Rule: dispatch.EarliestDue}, jobshop.WithHooks(hooks))
	if err != nil {
		log.Fatal(err)
	}
	// Output: cost 90, bound 70, table done at 50
}

func ExampleSequence() {
	optimizer := jobshop.Sequence(
		dispatch.Optimizer{Rule: dispatch.EarliestDue},
		jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(10_000)))
	res, err := jobshop.Solve(context.Background(), joinery(), optimizer)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 70 optimal
}

// At 30 the saw breaks down for an hour, while it cuts the table.
func ExampleReplan() {
	const now = 30
	plan := joineryPlan()
	shop := plan.Shop()
	saw := shop.Machine(0)
	saw.Downtime = []jobshop.Interval{{Start: now, End: now + 60}}
	edited, err := jobshop.NewShop([]jobshop.Machine{saw, shop.Machine(1)}, []jobshop.Job{shop.Job(0), shop.Job(1), shop.Job(2)})
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Replan(context.Background(), edited, plan, now, auto.Optimizer{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the shelf was drilled at %+v\n", res.Schedule.Slot(2, 0))
	fmt.Println("makespan", jobshop.Makespan(plan), "becomes", res.Cost)
	// Output:
	// the shelf was drilled at {Machine:1 Start:0 End:20}
	// makespan 90 becomes 160
}

func ExampleValidate() {
	plan := joineryPlan()
	plan.Set(1, 0, jobshop.Slot{Machine: 0, Start: 35, End: 55})
	if v, ok := errors.AsType[*jobshop.Violation](jobshop.Validate(plan)); ok {
		fmt.Println(v.Rule)
		fmt.Println(v)
	}
	// Output:
	// overlap
	// job "chair", step 1 breaks the overlap rule: it starts at 35, and job "table", step 1 has machine "saw" until 40
}

func ExampleCriticalBlocks() {
	plan := joineryPlan()
	for _, block := range jobshop.CriticalBlocks(plan) {
		fmt.Printf("%s: %+v\n", plan.Shop().Machine(block.Machine).Name, block.Operations)
	}
	// Output:
	// saw: [{Job:0 Operation:0} {Job:1 Operation:0}]
	// drill: [{Job:1 Operation:1}]
}

func ExampleExplain() {
	plan := joineryPlan()
	e := jobshop.Explain(plan)
	for j, job := range e.Jobs {
		fmt.Printf("%s: done at %d, lateness %d\n", plan.Shop().Job(j).Name, job.Completion, job.Lateness)
	}
	use := e.Machines[e.Bottleneck]
	fmt.Printf("bottleneck %s: busy %d, idle %d\n", plan.Shop().Machine(e.Bottleneck).Name, use.Busy, use.Idle)
	// Output:
	// table: done at 50, lateness 0
	// chair: done at 90, lateness 5
	// shelf: done at 70, lateness -20
	// bottleneck saw: busy 70, idle 20
}

func ExampleDecoder() {
	plan, e := jobshop.NewTimetable(joinery()), jobshop.Encoding{Order: []int{0, 1, 2, 3, 4, 5}}
	for _, decoder := range []jobshop.Decoder{jobshop.SemiActive{}, jobshop.GapFilling{}, jobshop.GifflerThompson{NonDelay: 1}} {
		if err := decoder.Decode(plan, e); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%T: %d\n", decoder, jobshop.Makespan(plan))
	}
	// Output:
	// jobshop.SemiActive: 120
	// jobshop.GapFilling: 90
	// jobshop.GifflerThompson: 90
}

// A whole optimizer: it tries random orders.
func ExampleRun() {
	random := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		run.DefaultBudget(jobshop.Budget{Iterations: 1000})
		schedule := jobshop.NewTimetable(run.Shop())
		for run.Next() {
			order := run.Rand().Perm(run.Shop().NumOperations())
			if err := (jobshop.GapFilling{}).Decode(schedule, jobshop.Encoding{Order: order}); err != nil {
				return err
			}
			run.Count(1)
			run.Offer(schedule)
		}
		return nil
	})
	res, err := jobshop.Solve(context.Background(), joinery(), random)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 70 optimal
}

func ExampleUnits() {
	hours := jobshop.Units{Decimals: 2, Unit: time.Hour}
	fmt.Println(hours.Ticks(), hours.Format(150))
	// Output: 100 1.5
}
