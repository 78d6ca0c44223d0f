package general_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/jobshoptest"
)

// weightsOf returns an objective as a run compiles it.
func weightsOf(t *testing.T, shop *jobshop.Shop, objective jobshop.Objective) (w flat.Weights, ok bool) {
	t.Helper()
	probe := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		w, ok = *flat.WeightsOf(run), true
		return nil
	})
	_, _ = jobshop.Solve(t.Context(), shop, probe, jobshop.WithObjective(objective)) // it finds nothing
	return w, ok
}

// faultOf returns what is wrong with a schedule that may pass limits in time, as far as the score says so.
// Only a lax one may break couplings.
func faultOf(shop *jobshop.Shop, w flat.Weights, times *flat.Times, score *general.Score, lax bool) error {
	timetable := jobshop.NewTimetable(shop)
	flat.TimesOf(timetable).CopyFrom(times)
	err := jobshop.Validate(timetable)
	if v, ok := errors.AsType[*jobshop.Violation](err); ok && !v.IsLimit() {
		return err
	}
	for _, b := range times.Breaches() {
		if lax {
			break
		}
		if (b.Rule == flat.Blocking || b.Rule == flat.Keep) && !times.Shop.IsCapacity(times.Machine[b.Op]) || b.Rule == flat.MaxWait && !times.Shop.IsFixed(b.Op) {
			return fmt.Errorf("it breaks a coupling: %+v", b)
		}
	}
	switch {
	case score == nil:
	case (score.Excess > 0) != (err != nil):
		return fmt.Errorf("the excess is given as %d, and Validate says: %w", score.Excess, err)
	case score.Cost != w.Of(times):
		return fmt.Errorf("the cost is given as %d, and is %d under %+v", score.Cost, w.Of(times), w)
	}
	return nil
}

func TestEveryMoveKeepsTheRulesAndKnowsItsCost(t *testing.T) {
	const shops, moves = 400, 100
	config := jobshoptest.Config{With: jobshoptest.AllFeatures}
	loaded := 0
	for seed := range shops {
		config.Without = jobshoptest.HardLimits * jobshoptest.Feature(seed%3/2)
		config.Scarce = seed%3 == 0
		shop, objective := jobshoptest.Shops(config).Example(seed), jobshop.Objective{}
		if seed%2 == 0 {
			objective = jobshoptest.Objectives().Example(seed)
		}
		w, ok := weightsOf(t, shop, objective)
		if !ok {
			continue
		}
		s := flat.Of(shop)
		now := drive.Settle(drive.Unplanned(s), w, func() bool { return false })
		search := general.New(s, w)
		search.Heat(0, 1, 0.2)
		if now == nil || !search.Load(drive.Whole(now, nil), nil, 0, 1) {
			if !config.Scarce {
				t.Errorf("shop %d has a schedule, and gets no timing", seed)
			}
			continue
		}
		loaded++
		err := faultOf(shop, w, now, nil, true)
		i := 0
		for ; i < moves && err == nil; i++ {
			search.Step()
			search.Store(now)
			err = faultOf(shop, w, now, nil, search.Lax())
		}
		if best, score := search.Best(); err == nil {
			err = faultOf(shop, w, best, &score, search.Lax())
		}
		if err != nil {
			t.Errorf("shop %d: move %d: %.200v", seed, i, err)
		}
	}
	if loaded < shops*3/4 {
		t.Errorf("only %d of %d shops got a timing", loaded, shops)
	}
}

func TestEveryShopGetsAFirstSchedule(t *testing.T) {
	for seed := range 400 {
		shop := jobshoptest.Shops(jobshoptest.Config{With: jobshoptest.AllFeatures, MaxOperations: 12 + seed%8/7*100}).Example(seed)
		first := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			search.New(run).Start()
			return nil
		})
		for _, stopped := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			if stopped {
				cancel()
			}
			res, err := jobshop.Solve(ctx, shop, first)
			cancel()
			if _, broken := errors.AsType[*jobshop.LimitError](err); !broken && res.Schedule == nil {
				t.Errorf("shop %d, stopped %v: %.300v", seed, stopped, err)
			}
		}
	}
}

func TestWindowsKeepEveryRuleWithAnyWorkers(t *testing.T) {
	const shops = 100
	improved := 0
	for seed := range shops {
		config := jobshoptest.Config{With: jobshoptest.AllFeatures, MaxOperations: 40}
		if seed%4 > 0 {
			config.Without = jobshoptest.LatestStarts | jobshoptest.Deadlines | jobshoptest.Rosters
		}
		shop, objective := jobshoptest.Shops(config).Example(seed), jobshoptest.Objectives().Example(seed)
		windows := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			problem := search.New(run)
			problem.Kind = search.General
			problem.Anneal(drive.Options{Size: 3 + seed%8, Moves: 10})
			return nil
		})
		hooks := jobshop.Hooks{OnImprove: func(p jobshop.Progress, better jobshop.Schedule) {
			if p.Iterations > 0 {
				improved++
			}
			if err := jobshop.Validate(better); err != nil {
				t.Errorf("shop %d: an offered schedule: %.300v", seed, err)
			}
		}}
		var starts [][]int64
		for _, workers := range []int{1, 3} {
			res, err := jobshop.Solve(t.Context(), shop, windows, jobshop.WithObjective(objective), jobshop.WithIterationLimit(4),
				jobshop.WithWorkers(workers), jobshop.WithHooks(hooks))
			if broken, ok := errors.AsType[*jobshop.LimitError](err); ok {
				res.Schedule = broken.Schedule
			} else if err != nil {
				t.Errorf("shop %d: %.300v", seed, err)
				break
			}
			starts = append(starts, flat.TimesOf(res.Schedule).Start)
		}
		if len(starts) == 2 && !slices.Equal(starts[0], starts[1]) {
			t.Errorf("shop %d: the schedule depends on the workers", seed)
		}
	}
	if improved < shops/5 {
		t.Errorf("the windows gained only %d times in %d shops", improved, shops)
	}
}
