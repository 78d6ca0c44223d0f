package dispatch_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, dispatch.Optimizer{}, jobshoptest.Config{})
	jobshoptest.TestOptimizer(t, dispatch.Optimizer{}, jobshoptest.Config{})
}

// One machine, and four jobs that each go on to a machine of their own.
func TestEachRulePicksItsJob(t *testing.T) {
	job := func(machine int, due, weight int64, durations ...int64) jobshop.Job {
		j := jobshop.Job{Due: &due, Weight: &weight}
		for k, d := range durations {
			j.Operations = append(j.Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: min(k, 1) * machine, Duration: d}}})
		}
		return j
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 5), []jobshop.Job{
		job(1, 90, 1, 5, 1, 1, 1), job(2, 40, 1, 30, 2), job(3, 20, 9, 2, 1), job(4, 99, 1, 6, 20),
	})
	if err != nil {
		t.Fatal(err)
	}
	for rule, first := range map[dispatch.Rule]int{
		dispatch.Suited: 3, dispatch.MostWork: 1, dispatch.MostOperations: 0, dispatch.Shortest: 2, dispatch.Longest: 1,
		dispatch.FirstCome: 0, dispatch.EarliestDue: 2, dispatch.LeastSlack: 1, dispatch.ApparentTardiness: 2,
	} {
		res, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{Rule: rule})
		if err != nil {
			t.Fatal(err)
		}
		if start := res.Schedule.Slot(first, 0).Start; start != 0 {
			t.Errorf("%v starts job %d at %d, want 0", rule, first, start)
		}
	}
}

func TestEveryRuleKeepsTheContractAndItsName(t *testing.T) {
	for rule := dispatch.Suited; rule <= dispatch.Random; rule++ {
		var read dispatch.Rule
		if err := read.UnmarshalText([]byte(rule.String())); err != nil || read != rule {
			t.Errorf("%v is read as %v, %v", rule, read, err)
		}
		jobshoptest.TestOptimizer(t, dispatch.Optimizer{Rule: rule}, jobshoptest.Config{})
	}
	if err := new(dispatch.Rule).UnmarshalText([]byte("fifo")); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("an unknown name gave %v", err)
	}
}

func starts(t *testing.T, objective jobshop.Objective, machines []jobshop.Machine, jobs ...jobshop.Job) (all []int64) {
	t.Helper()
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	res, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{}, jobshop.WithObjective(objective))
	if err != nil {
		t.Fatal(err)
	}
	for j := range jobs {
		all = append(all, res.Schedule.Slot(j, 0).Start)
	}
	return all
}

func oneStep(release int64, modes ...jobshop.Mode) jobshop.Job {
	return jobshop.Job{Release: release, Operations: []jobshop.Operation{{Modes: modes}}}
}

func TestHelpersOvensDeadlinesAndPricesSteerIt(t *testing.T) {
	bare, helped := jobshop.Mode{Duration: 10}, jobshop.Mode{Duration: 10, Needs: []jobshop.Need{{Among: []int{1}}}}
	urgent, oven := oneStep(0, bare), []jobshop.Machine{{Batch: 3}}
	urgent.Deadline = new(int64(10))
	for name, c := range map[string]struct{ got, want []int64 }{
		"work whose helper is away is passed over": {
			starts(t, jobshop.Objective{}, []jobshop.Machine{{}, {Ready: 15}}, oneStep(0, helped), oneStep(0, bare)), []int64{15, 0},
		},
		"an oven waits a little for a fuller load": {
			starts(t, jobshop.Objective{}, oven, oneStep(0, bare), oneStep(2, bare), oneStep(11, bare)), []int64{2, 2, 12},
		},
		"a deadline comes first": {
			starts(t, jobshop.Objective{FlowTime: 1}, make([]jobshop.Machine, 1), oneStep(0, jobshop.Mode{Duration: 1}), urgent), []int64{10, 0},
		},
		"the cheap machine is worth waiting for": {
			starts(t, jobshop.Objective{Price: 1, Tardiness: 1}, []jobshop.Machine{{}, {Ready: 7}},
				oneStep(0, jobshop.Mode{Duration: 1, Price: 5}, jobshop.Mode{Machine: 1, Duration: 9, Price: 4})), []int64{7},
		},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s: the jobs start at %v, want %v", name, c.got, c.want)
		}
	}
}

func TestEveryRuleOfResourcesAndRoutesIsKept(t *testing.T) {
	config := jobshoptest.Config{With: jobshoptest.Labels - 1, Without: jobshoptest.HardLimits, MaxOperations: 40}
	testkit.Check(t, func(t *rapid.T) {
		rule := dispatch.Rule(rapid.IntRange(int(dispatch.Suited), int(dispatch.Random)).Draw(t, "rule"))
		result, err := jobshop.Solve(t.Context(), jobshoptest.Shops(config).Draw(t, "shop"), dispatch.Optimizer{Rule: rule})
		if err == nil {
			err = jobshop.Validate(result.Schedule)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}
