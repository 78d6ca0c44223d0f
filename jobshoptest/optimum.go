package jobshoptest

import (
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimum returns the least cost of any schedule, by trying every order of the operations with
// every choice of modes. It is quick up to 8 operations, and refuses more than 12.
func Optimum(shop *jobshop.Shop, objective jobshop.Objective) (int64, error) {
	const most = 12
	if _, err := jobshop.LowerBound(shop, objective); err != nil {
		return 0, err
	}
	if shop.NumOperations() > most {
		return 0, fmt.Errorf("%w: enumerating %d operations; the limit is %d", jobshop.ErrUnsupported, shop.NumOperations(), most)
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
					next := flat.Builder{
						Times: b.Times, Next: slices.Clone(b.Next), Ready: slices.Clone(b.Ready),
						Waits: slices.Clone(b.Waits), Free: slices.Clone(b.Free), Family: slices.Clone(b.Family),
					}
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
