package search_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/window"
)

func TestAFirstTryThatIsCutShortHasNoCost(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var cost int64
	try := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		cost = search.New(run).NewStarter().Try(priority.Usual()).Cost
		return nil
	})
	if _, err := jobshop.Solve(ctx, optimizertest.Classic(t, 300, 20), try); !errors.Is(err, context.Canceled) || cost != flat.MaxTime {
		t.Errorf("the unfinished plan costs %d, and the error is %v", cost, err)
	}
}

// Each job gives what the other must take first.
func TestStockThatCanOnlyDeadlockEndsTheRun(t *testing.T) {
	job := func(takes, gives int) jobshop.Job {
		modes := []jobshop.Mode{{Duration: 2}}
		return jobshop.Job{Operations: []jobshop.Operation{
			{Modes: modes, Takes: []jobshop.Quantity{{Material: takes, Amount: 1}}},
			{Modes: modes, Gives: []jobshop.Quantity{{Material: gives, Amount: 1}}},
		}}
	}
	shop, err := jobshop.NewShopWith([]jobshop.Machine{{}}, []jobshop.Job{job(0, 1), job(1, 0)}, jobshop.Logistics{Materials: []jobshop.Material{{Name: "a"}, {Name: "b"}}})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range []jobshop.Optimizer{auto.Optimizer{}, dispatch.Optimizer{}, tabu.Optimizer{}, memetic.Optimizer{}, window.Optimizer{}} {
		_, err := jobshop.Solve(t.Context(), shop, o, jobshop.WithIterationLimit(1e15))
		if !errors.Is(err, jobshop.ErrInfeasible) || !strings.Contains(err.Error(), "no schedule") {
			t.Errorf("%T: %v", o, err)
		}
	}
}
