package exact_test

import (
	"encoding/csv"
	"errors"
	"flag"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/exact"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var (
	operations = flag.Int("operations", 64, "the size up to which reference shops are solved")
	iterations = flag.Int64("iterations", 20, "the iterations for each reference shop")
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, exact.Optimizer{}, jobshoptest.Config{})
}

func TestResultsAgreeWithTheLiterature(t *testing.T) {
	agreeWith(t, "instances/reference.csv")
	agreeWith(t, "instances/rules.csv")
}

func agreeWith(t *testing.T, list string) {
	file, err := os.Open(testkit.Shared(t, list))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		cell := func(column string) string { return row[slices.Index(rows[0], column)] }
		number := func(column string) int64 {
			n, _ := strconv.ParseInt(cell(column), 10, 64) // 0 where nothing is known
			return n
		}
		if number("operations") > int64(*operations) {
			continue
		}
		t.Run(cell("name"), func(t *testing.T) {
			shop, err := format.ReadFile(testkit.Shared(t, "instances/"+cell("file")))
			objective, unknown := jobshop.ParseObjective(cell("objective"))
			if err = errors.Join(err, unknown); err != nil {
				t.Fatal(err)
			}
			res, err := jobshop.Solve(t.Context(), shop, exact.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithIterationLimit(*iterations))
			if errors.Is(err, jobshop.ErrUnsupported) {
				t.Skip(err)
			}
			if err != nil || res.LowerBound > number("best_known") || res.Cost < number("lower_bound") {
				t.Errorf("the optimum is from %d to %d, and known to be from %s to %s (%v)", res.LowerBound, res.Cost, cell("lower_bound"), cell("best_known"), err)
			}
		})
	}
}

func TestTheBoundRisesWhereNoProofIsInSight(t *testing.T) {
	shop := optimizertest.Classic(t, 16, 16)
	first, err := jobshop.LowerBound(shop, jobshop.Objective{})
	if res := optimizertest.Solve(t, shop, exact.Optimizer{}, jobshop.WithIterationLimit(30)); err != nil || res.LowerBound <= first {
		t.Errorf("the bound went from %d to %d (%v)", first, res.LowerBound, err)
	}
}

func TestRefusals(t *testing.T) {
	optimizertest.Refuses(t, optimizertest.Classic(t, 200, 20), exact.Optimizer{}, jobshop.ErrUnsupported, "exact: a shop this large")

	custom := jobshop.Objective{Makespan: 1, Custom: func(jobshop.Schedule) int64 { return 0 }}
	_, err := jobshop.Solve(t.Context(), optimizertest.Classic(t, 3, 3), exact.Optimizer{}, jobshop.WithObjective(custom))
	if !errors.Is(err, jobshop.ErrUnsupported) {
		t.Errorf("a custom cost gave error %v", err)
	}
}

// A rinse that takes time spares the long setup. No other search chooses that mode.
func TestAModeThatTakesTimeCanBeatOneThatTakesNone(t *testing.T) {
	job := func(family string, modes ...jobshop.Mode) jobshop.Job {
		return jobshop.Job{Operations: []jobshop.Operation{{Family: family, Modes: modes}}}
	}
	shop, err := jobshop.NewShop(
		[]jobshop.Machine{{Setups: []jobshop.Setup{{From: "", To: "paint", Duration: 50}}}},
		[]jobshop.Job{job("paint", jobshop.Mode{Duration: 5}), job("rinse", jobshop.Mode{Duration: 0}, jobshop.Mode{Duration: 1})})
	if err != nil {
		t.Fatal(err)
	}
	if res := optimizertest.Solve(t, shop, exact.Optimizer{}, jobshop.WithIterationLimit(5)); res.Cost != 6 || res.Reason != jobshop.ReasonOptimal {
		t.Errorf("cost %d, reason %q", res.Cost, res.Reason)
	}
}
