package general_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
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
func faultOf(shop *jobshop.Shop, w flat.Weights, times *flat.Times, score *general.Score) error {
	timetable := jobshop.NewTimetable(shop)
	flat.TimesOf(timetable).CopyFrom(times)
	err := jobshop.Validate(timetable)
	if v, ok := errors.AsType[*jobshop.Violation](err); ok && !v.IsLimit() {
		return err
	}
	for _, b := range times.Breaches() {
		if (b.Rule == flat.Blocking || b.Rule == flat.Keep) && !times.Shop.IsCapacity(times.Machine[b.Op]) || b.Rule == flat.MaxWait && !times.Shop.IsFixed(b.Op) {
			return fmt.Errorf("it breaks a coupling: %+v", b)
		}
	}
	switch {
	case score == nil:
	case (score.Excess > 0) != (err != nil):
		return fmt.Errorf("the excess is given as %d, and Validate says: %w", score.Excess, err)
	case score.Cost != w.Of(times):
		return fmt.Errorf("the cost is given as %d, and is %d under %+v %v", score.Cost, w.Of(times), w, times.Shop.Has.Helpers)
	}
	return nil
}

func TestEveryMoveKeepsTheRulesAndKnowsItsCost(t *testing.T) {
	shops, moves := 400, 100
	from, _ := strconv.Atoi(os.Getenv("FROM"))
	if n, _ := strconv.Atoi(os.Getenv("SHOPS")); n > 0 {
		shops = n
	}
	config := jobshoptest.Config{With: ^jobshoptest.Feature(0), Scarce: true}
	loaded := 0
	for seed := from; seed < from+shops; seed++ {
		config.Without = jobshoptest.HardLimits * jobshoptest.Feature(seed%3/2)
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
			if config.Without != 0 {
				t.Errorf("shop %d has no hard limits, and gets no schedule %v", seed, now == nil)
			}
			continue
		}
		loaded++
		err := faultOf(shop, w, now, nil)
		i := 0
		for ; i < moves && err == nil; i++ {
			search.Step()
			search.Store(now)
			err = faultOf(shop, w, now, nil)
		}
		if best, score := search.Best(); err == nil {
			err = faultOf(shop, w, best, &score)
		}
		if err != nil {
			t.Errorf("shop %d: move %d: %.200v", seed, i, err)
		}
	}
	if loaded < shops*3/4 {
		t.Errorf("only %d of %d shops got a timing", loaded, shops)
	}
}
