package evolve_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

// randomSearch evaluates one random population, and then hands it to a test.
func randomSearch(n int, decoder jobshop.Decoder, then func(*jobshop.Run, *evolve.Pool, evolve.Population)) jobshop.Optimizer {
	return jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		s, pool := flat.Of(run.Shop()), evolve.NewPool(run, decoder)
		population := evolve.NewPopulation(s, n, true, nil)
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

func TestNoneIsZeroWhereThatIsInRange(t *testing.T) {
	p, rate, size := evolve.Params{Of: "x"}, float64(jobshop.None), jobshop.None
	if p.Float("Rate", &rate, 0.5, 0, 1); rate != 0 || p.Err != nil {
		t.Errorf("got %v and error %v", rate, p.Err)
	}
	if p.Int("Size", &size, 30, 2, 100); !errors.Is(p.Err, jobshop.ErrInvalid) || !strings.Contains(p.Err.Error(), "Size is None") {
		t.Errorf("got error %v", p.Err)
	}
}

func TestOnlyAChosenCountIsTooLarge(t *testing.T) {
	for each, want := range map[int]int{1: 30, evolve.MaxCells / 4: 4, math.MaxInt: 2} {
		p, n := evolve.Params{}, 0
		if p.Members("Size", &n, 30, 2, 100, each); n != want || p.Err != nil {
			t.Errorf("with %d numbers each the default is %d, with error %v", each, n, p.Err)
		}
	}
	p := evolve.Params{}
	if p.Members("Size", new(5), 30, 2, 100, evolve.MaxCells/4); !errors.Is(p.Err, jobshop.ErrUnsupported) {
		t.Errorf("got error %v", p.Err)
	}
}

func TestABatchAfterTheEndRunsOneTask(t *testing.T) {
	optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), randomSearch(5, jobshop.SemiActive{}, func(_ *jobshop.Run, pool *evolve.Pool, _ evolve.Population) {
		var done atomic.Int64
		if pool.Each(100, func(*evolve.Worker, int) { done.Add(1) }); done.Load() != 1 {
			t.Errorf("%d tasks ran", done.Load())
		}
	}), jobshop.WithEvaluationLimit(5), jobshop.WithWorkers(3))
}

// Placing an operation takes a step for each other one at its machine.
func TestDecodersAskWhetherToStopAfterBoundedWork(t *testing.T) {
	shop := optimizertest.Classic(t, 10_000, 5)
	for _, decoder := range []jobshop.Decoder{jobshop.GifflerThompson{}, jobshop.GapFilling{}} {
		table, x := jobshop.NewTimetable(shop), evolve.NewIndividual(flat.Of(shop), false)
		times, asked, placed := flat.TimesOf(table), 0, 0
		copy(times.Machine, slices.Repeat([]int32{-1}, len(x.Order)))
		times.Meter = new(poll.New(func() bool {
			now := len(slices.DeleteFunc(slices.Clone(times.Machine), func(m int32) bool { return m < 0 }))
			if queue := min(placed/5, 1500); (now-placed)*queue > 2*poll.Every {
				t.Errorf("%T placed %d operations at once, after %d", decoder, now-placed, placed)
			}
			asked, placed = asked+1, now
			return placed > 10_000
		}))
		if err := errors.Join(decoder.Decode(table, x.Encoding), jobshop.Validate(table)); err != nil || !times.Meter.Stopped() {
			t.Errorf("%T asked %d times, and gave error %v", decoder, asked, err)
		}
	}
}
