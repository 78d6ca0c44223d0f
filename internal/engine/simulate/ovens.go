package simulate

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// ovens is the simulator's memory for runs. An operation that waits for an oven is both in its queue
// and on a shelf, and is dropped from either when it is found to be placed.
type ovens struct {
	shelves map[[2]int32]*shelf        // by oven and load
	coming  map[int32]*heap.Min[int64] // by load, the operations on their way to an oven, by arrival
	misfits []heap.Item[float64]
}

// shelf holds the waiting operations that may share a run.
type shelf struct {
	ops  heap.Min[float64]
	size float64 // of them all
}

func (s *Simulator) resetOvens() {
	if s.shelves == nil {
		s.shelves, s.coming, s.Plan.Joins = map[[2]int32]*shelf{}, map[int32]*heap.Min[int64]{}, make([]bool, s.Shop.Ops)
	}
	for _, own := range s.shelves {
		*own = shelf{ops: own.ops[:0]}
	}
	for _, own := range s.coming {
		*own = (*own)[:0]
	}
	clear(s.Plan.Joins)
}

func entry[K comparable, V any](m map[K]*V, key K) *V {
	if m[key] == nil {
		m[key] = new(V)
	}
	return m[key]
}

func (s *Simulator) shelfOf(op, oven int32) *shelf {
	return entry(s.shelves, [2]int32{oven, s.Shop.Load[op]})
}

// announce notes when an operation that an oven may do arrives.
func (s *Simulator) announce(op int32, arrival int64) {
	for _, mode := range s.Shop.ModesOf(op) {
		if s.Shop.IsOven(mode.Machine) {
			entry(s.coming, s.Shop.Load[op]).Push(arrival, op)
			return
		}
	}
}

// rides reports whether op would fit the last of the runs that wait for an oven.
func (s *Simulator) rides(op, oven int32) bool {
	capacity, waiting := s.Shop.Batch[oven], int64(min(s.shelfOf(op, oven).size, flat.MaxTime))
	return waiting%capacity > 0 && waiting%capacity+s.Shop.Size[op] <= capacity
}

func (s *Simulator) dropBaked(q *queue) {
	for i := 0; i < len(q.short); {
		if s.Placed(q.short[i].ID) {
			q.remove(i)
		} else {
			i++
		}
	}
}

// bake starts a run around one operation, and fills it with the most urgent that fit. It waits instead
// if one more is about to come.
func (s *Simulator) bake(q *queue, first int32, now int64) {
	const mostMisfits = 8
	shop, from := s.Shop, len(s.Plan.Order)
	oven := shop.Modes[s.Plan.Mode[first]].Machine
	own := s.shelfOf(first, oven)
	if arrival, ok := s.worthWaiting(q, own, first, now); ok {
		s.wake(oven, arrival)
		return
	}
	s.Plan.Order, s.misfits = append(s.Plan.Order, first), s.misfits[:0]
	for room := shop.Batch[oven] - shop.Size[first]; len(own.ops) > 0 && len(s.misfits) < mostMisfits; {
		switch item := own.ops.Pop(); {
		case item.ID == first || s.Placed(item.ID):
		case shop.Size[item.ID] > room:
			s.misfits = append(s.misfits, item)
		default:
			s.Plan.Order, s.Plan.Joins[item.ID], room = append(s.Plan.Order, item.ID), true, room-shop.Size[item.ID]
		}
	}
	for _, item := range s.misfits {
		own.ops.Push(item.Key, item.ID)
	}
	run := s.Plan.Order[from:]
	if s.general {
		s.appendRun(run)
	} else {
		s.AppendRun(run, s.Plan.Mode)
	}
	for _, op := range run {
		own.size, q.waiting = own.size-float64(shop.Size[op]), q.waiting-1
		s.Backlog[oven] -= s.share(op, shop.Modes[s.Plan.Mode[op]])
		s.goOn(op)
	}
	s.wake(oven, now)
}

// appendRun is Builder.AppendRun for a general shop. The longest operation begins the run once all are
// there, and the others join it.
func (s *Simulator) appendRun(run []int32) {
	modeOf := func(op int32) flat.Mode { return s.Shop.Modes[s.Plan.Mode[op]] }
	slices.SortStableFunc(run, func(a, b int32) int { return cmp.Compare(modeOf(b).Duration, modeOf(a).Duration) })
	for _, op := range run {
		s.NotBefore[run[0]] = max(s.NotBefore[run[0]], s.ReadyOn(op, modeOf(op).Machine))
	}
	for _, op := range run {
		s.Append(op, s.Plan.Mode[op])
	}
}

// worthWaiting returns when the next operation comes that would fit the run, and whether it gains more
// by catching the run than all who wait for the oven lose.
func (s *Simulator) worthWaiting(q *queue, own *shelf, first int32, now int64) (arrival int64, ok bool) {
	shop, mode := s.Shop, s.Shop.Modes[s.Plan.Mode[first]]
	coming := entry(s.coming, shop.Load[first])
	for len(*coming) > 0 && (*coming)[0].Key <= now {
		coming.Pop()
	}
	if len(*coming) == 0 {
		return 0, false
	}
	next := (*coming)[0]
	fits := shop.ModeOn(next.ID, int(mode.Machine)) >= 0 && own.size+float64(shop.Size[next.ID]) <= float64(shop.Batch[mode.Machine])
	start, _ := shop.Calendar[mode.Machine].Place(next.Key, mode.Duration, false)
	return next.Key, fits && start-now < mode.Duration/int64(q.waiting+1)
}
