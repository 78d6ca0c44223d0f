package evolve_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

// randomSearch evaluates one random population, and then hands it to a test.
func randomSearch(n int, decoder jobshop.Decoder, then func(*jobshop.Run, *evolve.Pool, evolve.Population)) jobshop.Optimizer {
	return jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		s, pool := flat.Of(run.Shop()), evolve.NewPool(run, decoder)
		population := evolve.NewPopulation(s, n, true)
		pool.Populate(population, func(w *evolve.Worker, i int) { population[i].Randomize(s, &w.Rand) })
		if then != nil {
			then(run, pool, population)
		}
		return pool.Err()
	})
}

func TestPoolOffersTheEarliestBestWithAnyWorkers(t *testing.T) {
	shop := optimizertest.Classic(t, 3, 4) // so small that many individuals tie
	var first []int64
	for _, workers := range []int{1, 2, 7} {
		var costs []int64
		want := jobshop.NewTimetable(shop)
		res := optimizertest.Solve(t, shop, randomSearch(500, jobshop.SemiActive{}, func(_ *jobshop.Run, _ *evolve.Pool, p evolve.Population) {
			for _, x := range p {
				costs = append(costs, x.Cost)
			}
			p.Sort()
			if err := (jobshop.SemiActive{}).Decode(want, p[0].Encoding); err != nil {
				t.Error(err)
			}
		}), jobshop.WithWorkers(workers))
		if first == nil {
			first = costs
		}
		if diff := cmp.Diff(first, costs) + cmp.Diff(flat.TimesOf(want).Start, flat.TimesOf(res.Schedule).Start); diff != "" || res.Evaluations != 500 {
			t.Errorf("%d workers made %d evaluations:\n%s", workers, res.Evaluations, diff)
		}
	}
}

func TestPoolAllocatesNothing(t *testing.T) {
	optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), randomSearch(50, jobshop.GapFilling{}, func(_ *jobshop.Run, pool *evolve.Pool, p evolve.Population) {
		task := func(w *evolve.Worker, i int) { w.Evaluate(p[i]) }
		if n := testing.AllocsPerRun(5, func() { pool.Each(len(p), task) }); n > 0 {
			t.Errorf("%v allocations for a population", n)
		}
	}), jobshop.WithWorkers(1))
}

func TestPoolStopsInsideABatch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var done atomic.Int64
	_, err := jobshop.Solve(ctx, optimizertest.Classic(t, 8, 8), randomSearch(1, jobshop.SemiActive{}, func(_ *jobshop.Run, pool *evolve.Pool, _ evolve.Population) {
		if pool.Each(100_000, func(*evolve.Worker, int) { cancel(); done.Add(1) }) {
			t.Error("a cancelled search can go on")
		}
	}), jobshop.WithWorkers(2))
	if !errors.Is(err, context.Canceled) || done.Load() > 100 {
		t.Errorf("%d tasks ran after cancelling, with error %v", done.Load(), err)
	}
}

func TestPoolReportsADecodersError(t *testing.T) {
	search := randomSearch(5, jobshop.GifflerThompson{NonDelay: 2}, func(_ *jobshop.Run, pool *evolve.Pool, _ evolve.Population) {
		if pool.Next() {
			t.Error("the search goes on after an error")
		}
	})
	optimizertest.Refuses(t, optimizertest.Classic(t, 8, 8), search, jobshop.ErrInvalid, "NonDelay")
}

func TestStartsEnterThePopulationAndImproveReplacesIndividuals(t *testing.T) {
	shop := optimizertest.Classic(t, 8, 8)
	local := randomSearch(200, jobshop.GapFilling{}, nil)
	start := optimizertest.Solve(t, shop, randomSearch(1, jobshop.SemiActive{}, nil), jobshop.WithSeed(9))
	res := optimizertest.Solve(t, shop, randomSearch(3, jobshop.SemiActive{}, func(_ *jobshop.Run, pool *evolve.Pool, p evolve.Population) {
		if p[0].Cost != start.Cost {
			t.Errorf("the first individual costs %d, and the start %d", p[0].Cost, start.Cost)
		}
		pool.Improve(local, p[:2])
		improved := p[0].Cost
		pool.Each(1, func(w *evolve.Worker, _ int) { w.Evaluate(p[0]) })
		if improved >= start.Cost || p[0].Cost != improved {
			t.Errorf("cost %d was improved to %d, and decodes to %d", start.Cost, improved, p[0].Cost)
		}
	}), jobshop.WithStart(start.Schedule))
	if want := int64(3 + 2*200 + 1); res.Evaluations != want {
		t.Errorf("%d evaluations, want %d", res.Evaluations, want)
	}
}

func TestObserveSkipsUnknownCosts(t *testing.T) {
	optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), randomSearch(1, jobshop.SemiActive{}, func(run *jobshop.Run, _ *evolve.Pool, _ evolve.Population) {
		evolve.Population{{Cost: 30}, {Cost: evolve.Unknown}, {Cost: 15}}.Observe(run)
		if p := run.Progress(); p.GenerationBest != 15 || p.GenerationMean != 22.5 {
			t.Errorf("best %d and mean %v, want 15 and 22.5", p.GenerationBest, p.GenerationMean)
		}
	}))
}

func TestParams(t *testing.T) {
	p, size, rate, share := evolve.Params{Of: "x"}, 0, math.NaN(), -1.0
	if p.Int("Size", &size, 30, 2, 100); size != 30 || p.Err != nil {
		t.Errorf("the default gave %d and error %v", size, p.Err)
	}
	p.Float("Rate", &rate, 0.5, 0, 1)
	p.Float("Share", &share, 0.5, 0, 1)
	if !errors.Is(p.Err, jobshop.ErrInvalid) || !strings.Contains(p.Err.Error(), "x: Rate is NaN") {
		t.Errorf("got error %v, want the first field's", p.Err)
	}
}

func TestCheckSize(t *testing.T) {
	if err := evolve.CheckSize("table", evolve.MaxCells/4, 4); err != nil {
		t.Error(err)
	}
	for _, rows := range []int{evolve.MaxCells/4 + 1, math.MaxInt} {
		if err := evolve.CheckSize("table", rows, 4); !errors.Is(err, jobshop.ErrUnsupported) {
			t.Errorf("%d rows gave error %v", rows, err)
		}
	}
}
