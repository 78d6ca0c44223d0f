package pack

import (
	"cmp"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const makespan = 100_000

// planted cuts each machine's time up to the makespan into pieces, and gives each piece to the job
// that has waited least for it.
func planted(t *testing.T, machines, each int, seed uint64) *flat.Shop {
	rng := quickrand.Source(seed)
	var pieces []jobshop.Slot
	for m := range machines {
		cuts := []int64{0, makespan}
		for range each - 1 {
			cuts = append(cuts, int64(rng.IntN(makespan)))
		}
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		for i, end := range cuts[1:] {
			pieces = append(pieces, jobshop.Slot{Machine: m, Start: cuts[i], End: end})
		}
	}
	slices.SortStableFunc(pieces, func(a, b jobshop.Slot) int { return cmp.Compare(a.Start, b.Start) })
	var jobs []jobshop.Job
	var lasts []jobshop.Slot
	for _, piece := range pieces {
		job := len(jobs)
		for j, last := range lasts {
			if last.End <= piece.Start && last.Machine != piece.Machine && (job == len(jobs) || last.End > lasts[job].End) {
				job = j
			}
		}
		if job == len(jobs) {
			jobs, lasts = append(jobs, jobshop.Job{}), append(lasts, piece)
		}
		op := jobshop.Operation{Modes: []jobshop.Mode{{Machine: piece.Machine, Duration: piece.End - piece.Start}}}
		jobs[job].Operations, lasts[job] = append(jobs[job].Operations, op), piece
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, machines), jobs)
	if err != nil {
		t.Fatal(err)
	}
	return flat.Of(shop)
}

func never() bool { return false }

func TestOrderFindsAScheduleWithoutIdleTime(t *testing.T) {
	for seed, machines := range []int{1, 10, 20, 37, 100, 300} {
		s := planted(t, machines, 40, uint64(seed))
		plan, times := flat.Plan{Order: Order(s, makespan, 500*int64(s.Ops), never), Mode: s.ModeAt[:s.Ops]}, flat.NewTimes(s)
		if !Suits(s, makespan) || len(plan.Order) != s.Ops {
			t.Errorf("%d machines: no order", machines)
			continue
		}
		if new(flat.Builder).Build(&times, plan); slices.Max(times.End) != makespan {
			t.Errorf("%d machines: the makespan is %d", machines, slices.Max(times.End))
		}
	}
}

func TestOrderGivesUp(t *testing.T) {
	s := planted(t, 10, 40, 1)
	if Suits(s, 2*makespan) || Order(s, makespan-1, 1e6, never) != nil || Order(s, makespan, int64(s.Ops/2), never) != nil {
		t.Error("it went on with a loose makespan, one that cannot be met, or too few steps")
	}
}
