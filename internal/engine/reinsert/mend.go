package reinsert

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Mend returns a plan like the given one that keeps the hard limits, or breaks them as little as it
// quickly can. Its NotBefore holds its starts, and its cost is under the weights, which should have a Fine.
//
// That is the plan itself if it keeps them as it is. Otherwise it tries the plan's timing, and inserts
// the work piece by piece in the plan's order, in O(N log N). If the machines never close, that keeps every
// longest wait and all blocking, unless setups or fixed work stand in the way. Once stopped, which may
// be nil, reports true, it fills no more gaps.
func Mend(shop *flat.Shop, w flat.Weights, plan flat.Plan, stopped func() bool) flat.Plan {
	d := newDiary(shop, w)
	d.stopped = stopped
	plan = d.mend(plan)
	if d.timer.Waits = nil; w.Earliness != 0 {
		free := plan
		if free.NotBefore = nil; d.timer.Time(&d.times, free) {
			if d.timer.Quick(&w); w.Of(&d.times) < plan.Cost {
				return pinned(&d.times, w.Of(&d.times))
			}
		}
	}
	return plan
}

// piece is a run of a job's operations that are inserted together.
type piece struct {
	first, last int32
	key         int64
}

func (d *diary) mend(plan flat.Plan) flat.Plan {
	s, t := d.shop, &d.times
	if d.builder.Build(t, plan); t.Excess() == 0 {
		return pinned(t, d.weights.Of(t))
	}
	tied, whole, urgent := d.pieces(), d.jobs(false), d.jobs(true)
	d.timer.Hasty, d.timer.Waits = s.Ops > 1000, nil
	timed := d.timer.Time(t, plan)
	best, kept := pinned(t, d.weights.Of(t)), t.Excess() == 0
	// Under the objective moved, an order that holds is not to be traded for a better one.
	for i, pieces := range [][]piece{tied, whole, urgent} {
		if pieces == nil || (i > 0 || d.weights.Moved != 0) && kept {
			continue
		}
		// A search needs a plan that holds, even if another breaks the limits less.
		d.construct(pieces, plan.Mode)
		if cost := d.weights.Of(t); holds(t) && !timed || cost < best.Cost && (holds(t) || !timed) {
			best, timed, kept = pinned(t, cost), holds(t), t.Excess() == 0
		}
	}
	return best
}

func sorted(pieces []piece) []piece {
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(a.key, b.key) })
	return pieces
}

// pieces cuts the jobs wherever they may wait freely, and orders the pieces by when each would start if
// it had no wait within it.
func (d *diary) pieces() (pieces []piece) {
	s, t := d.shop, &d.times
	for _, j := range s.JobOrder {
		for op, first, work := s.Open[j], s.Open[j], int64(0); op <= s.Last(j) && s.Has.Couples(); op++ {
			if ties(s, op) {
				work += t.End[op] - t.Start[op]
				continue
			}
			pieces = append(pieces, piece{first, op, max(t.Start[first], t.Start[op]-work)})
			first, work = op+1, 0
		}
	}
	return sorted(pieces)
}

// jobs returns the whole jobs by completion. If urgent is set, those come first that have a deadline or a
// latest start, in the order of these dates and after all that they need; if none has, it returns nil.
func (d *diary) jobs(urgent bool) (pieces []piece) {
	s, t, dated := d.shop, &d.times, false
	key := make([]int64, s.Jobs)
	for _, j := range slices.Backward(s.JobOrder) {
		date := s.DeadlineOf(j)
		for op := s.Open[j]; op <= s.Last(j); op++ {
			date = min(date, s.LatestOf(op), t.WaitEnds(op))
		}
		if key[j] = t.End[s.Last(j)]; urgent && date != flat.NoLimit {
			key[j], dated = date-never, true
		}
		for _, fed := range s.Feeds[j] {
			key[j] = min(key[j], key[fed])
		}
	}
	for _, j := range s.JobOrder {
		if s.Open[j] <= s.Last(j) && urgent == dated {
			pieces = append(pieces, piece{s.Open[j], s.Last(j), key[j]})
		}
	}
	return sorted(pieces)
}

// construct fills the times by inserting pieces in a given order. Where they are small, they keep to the
// given modes unless another gains much.
func (d *diary) construct(pieces []piece, modes []int32) {
	s, rng := d.shop, quickrand.Source(1)
	d.fillIn(false)
	d.release()
	released, w := slices.Clone(d.in), wish{rng: &rng}
	if len(pieces) > 2*s.Jobs {
		w.modes, w.loyalty = modes, 3*d.mean
	}
	d.reach, d.turn = max(16, 5_000_000/(s.Ops+len(s.Modes))), 0
	for i, p := range pieces {
		if i%64 == 63 && d.stopped != nil && d.stopped() {
			d.reach = 1
		}
		if !released[s.Job[p.first]] && !d.insert(p.first, p.last, w, 100+4*min(d.reach, s.Jobs)) {
			d.force(p, &rng)
		}
	}
	d.fillIn(true)
}

// force inserts a piece behind all other work, where only the calendars and its own setups can be in
// the way, and breaks its longest waits if it finds no other.
func (d *diary) force(p piece, rng *quickrand.Source) {
	const steps, tries = 100, 12
	s, reach := d.shop, d.reach
	defer func() { d.reach = reach }()
	d.reach = 0
	for grace := int64(0); grace < never/8; grace = max(4*grace, int64(d.mean)/16, 1) {
		for try := 0; try == 0 || try < tries && (s.Has.Flexible || s.Has.Helpers); try++ {
			if d.turn = try; d.insert(p.first, p.last, wish{grace: grace, noise: float64(try) * float64(s.Horizon), rng: rng}, steps) {
				return
			}
		}
	}
	d.insert(p.first, p.last, wish{grace: never}, steps)
}
