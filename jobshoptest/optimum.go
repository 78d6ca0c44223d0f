package jobshoptest

import (
	"fmt"
	"math"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
)

// Optimum returns the least cost of any schedule, by trying every order of the operations with
// every choice of modes. It is quick up to 8 operations, and refuses more than 12.
//
// With a feature after [FixedWork], or with earliness, it is quick up to 6 operations, and refuses
// handovers and times beyond thousands of ticks. If no schedule keeps the hard limits, the error wraps
// [jobshop.ErrInfeasible].
func Optimum(shop *jobshop.Shop, objective jobshop.Objective) (int64, error) {
	const most = 12
	if _, err := jobshop.LowerBound(shop, objective); err != nil {
		return 0, err
	}
	if shop.NumOperations() > most {
		return 0, fmt.Errorf("%w: enumerating %d operations; the limit is %d", jobshop.ErrUnsupported, shop.NumOperations(), most)
	}
	if flat.Of(shop).Rules(flat.Weights{Price: objective.Price, Earliness: objective.Earliness}) != 0 || flat.Of(shop).Has.Closes {
		_, best, err := enumerate.Optimum(shop, objective)
		return best, err
	}
	t, f, best := jobshop.NewTimetable(shop), flat.Of(shop), int64(math.MaxInt64)
	// Every semi-active schedule is reached by placing its operations in order of start.
	var extend func(b *flat.Builder, left int, since int64)
	extend = func(b *flat.Builder, left int, since int64) {
		if left == 0 {
			best = min(best, objective.Cost(t))
		}
		for j := range int32(f.Jobs) {
			if !b.Available(j) {
				continue
			}
			op := b.Next[j]
			for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
				if start, _ := b.Try(op, mode); start >= since {
					var next flat.Builder
					next.Resume(b)
					next.Append(op, mode)
					extend(&next, left-1, start)
				}
			}
		}
	}
	var b flat.Builder
	b.Reset(flat.TimesOf(t))
	extend(&b, f.Ops-len(f.Fixed), 0)
	return best, nil
}
