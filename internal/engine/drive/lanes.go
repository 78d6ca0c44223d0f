package drive

import (
	"math"
	"slices"
	"sync"

	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// reproducibleLanes is the most lanes of a run that must not depend on its workers.
const reproducibleLanes = 4

// windowSize returns the usual number of operations in a window, or 0 if the schedule is best searched whole.
func (d *driver) windowSize(forLimits bool) int {
	shop, w := d.shop, &d.weights
	if w.Opaque() || d.Whole {
		return 0
	}
	if d.Size > 0 {
		return d.Size
	}
	sums := w.Tardiness|w.Tardy|w.FlowTime|w.Earliness|w.Moved != 0
	if !sums && !forLimits && shop.Ops <= mostWhole && d.Moves == 0 { // which job is the worst changes faster than prices can follow
		return 0
	}
	size := min(max(leastWindow, windowPerMachine*shop.Machines), mostWindow)
	if Brittle(shop) {
		size = brittleWindow
	}
	if shop.Has.Absences() {
		size = max(size, routedWindow)
	}
	if w.Moved != 0 && shop.Was != nil { // the few operations that move must go far
		size = mostWindow
	}
	if 3*size > 2*(shop.Ops-len(shop.Fixed)) && d.Moves == 0 {
		return 0
	}
	return size
}

// lane is the part of a sweep that one worker makes: a run of the order, cut into windows.
type lane struct {
	order         []int32 // which it sorts anew within each window
	cuts          []int   // positions in the order: the first window's start, and each window's end
	depth         float64 // effort for each operation
	rng           quickrand.Source
	temperature   float64 // that of its first window in the last sweep, and then in this one
	moves, effort int64
	failed        bool
}

// worker is a lane's memory. It stays with its lane, so that nothing left in it makes a result depend on the goroutines.
type worker struct {
	search *general.Search
	times  flat.Times
	past   network.Past
	ahead  []int32
}

// sweeper goes through a schedule again and again. It freezes what comes before a window, and the window
// pays for each delay that it passes on.
type sweeper struct {
	*driver
	size                int  // of a window, as a rule
	rolls               bool // it is yet to roll through the schedule
	times, next         flat.Times
	order, moved        []int32 // by start in times, and lane by lane in next
	prices              general.Prices
	workers             []worker
	temperatures        map[int]float64 // by lane
	spent, heat, uphill float64
	depth               float64 // effort for each operation
}

// newSweeper returns nil if the schedule is best searched whole, or too few windows can be cut out of it. One that is
// only for the limits in time serves any objective.
func (d *driver) newSweeper(start *flat.Times, forLimits bool) *sweeper {
	size := d.windowSize(forLimits)
	if size == 0 || general.BreaksCouplings(start) {
		return nil
	}
	s := &sweeper{driver: d, size: size, times: start.Clone(), next: start.Clone(), temperatures: map[int]float64{}}
	s.workers, s.order = make([]worker, d.searches(reproducibleLanes)), orderOf(start)
	if cuts := s.cut(size); d.Size == 0 && len(cuts)-1 < len(s.order)/size/2 {
		return nil
	}
	s.rolls = Brittle(d.shop) && d.Complete != nil && d.Size == 0 && d.Moves == 0
	return s
}

// sweep improves a schedule window by window. An iteration is one sweep.
func (s *sweeper) sweep(start *flat.Times, until func() bool) {
	run := s.run
	s.times.CopyFrom(start)
	if s.rolls {
		s.roll()
		s.rolls, s.pace = false, newPace(run, s.shop)
	}
	s.prices.Firm = Brittle(s.shop)
	s.depth = min(sweepDepth, s.pace.effort()/float64(s.shop.Ops)/fewestSweeps)
	s.known = s.runScore()
	for !until() && run.Next() {
		if better := s.outsider(); better != nil {
			s.times.CopyFrom(better)
		}
		s.cool()
		s.order = orderOf(&s.times)
		s.prices.Set(&s.times, s.order, &s.weights, s.heat)
		size := s.size
		if s.Size == 0 {
			size = int(math.Ceil(float64(size) * math.Exp(run.Rand().Float64()-0.5)))
		}
		cuts := s.cut(size)
		if s.pass(cuts, s.urgent(cuts)) && !s.slipped() {
			s.times, s.next = s.next, s.times
			s.offer(&s.times)
		}
	}
}

// cool sets the heat of the next sweep.
func (s *sweeper) cool() {
	s.spent = s.pace.spent()
	s.heat = s.Warmth * (1 - s.spent)
	if s.crowded {
		s.heat = s.Warmth * max(0, 1-s.spent/crowdedCools)
	}
	s.uphill = uphill(s.heat, s.pace.effort(), s.shop.Ops)
	if s.crowded {
		s.uphill *= crowdedChill * math.Pow(crowdedHeat/crowdedChill, s.heat)
	}
	if s.prices.Firm {
		s.uphill *= brittleChill
	}
}

// slipped reports whether a delay has passed a firm edge, and cost some work a shift. The larger the shop, the
// less annealing alone can raise its cost.
func (s *sweeper) slipped() bool {
	if !s.prices.Firm {
		return false
	}
	was, is := s.weights.Of(&s.times), s.weights.Of(&s.next)
	return is-was > was/int64(min(10+s.shop.Ops/50, 200)) && s.next.Excess() >= s.times.Excess()
}

// cut returns positions in the order that divide it into windows of about a size, moved at random. None
// parts operations that start together or are coupled.
func (s *sweeper) cut(size int) []int {
	t, n := &s.times, len(s.order)
	lanes := max(1, min(s.searches(reproducibleLanes), (n+size/2)/size))
	windows := lanes * max(1, (n/lanes+size/2)/size)
	width := float64(n) / float64(windows)
	wanted := width * (0.5 + s.run.Rand().Float64())
	coupled := int64(-1) // the latest start of an operation that is coupled to an earlier one
	couple := func(op int32) {
		if t.Present(op) && network.Coupled(s.shop, op) && t.Next(op) >= 0 {
			coupled = max(coupled, t.Start[t.Next(op)])
		}
	}
	for _, f := range s.shop.Fixed {
		couple(f.Op)
	}
	cuts := []int{0}
	for i, op := range s.order {
		if float64(i) >= wanted && len(cuts) < windows && t.Start[op] > coupled {
			cuts = append(cuts, i)
			wanted = max(wanted+width, float64(i)+width/2)
		}
		couple(op)
		coupled = max(coupled, t.Start[op])
	}
	return append(cuts, n)
}

// urgent returns how many windows to search: all, or after a crowded start, until the limits have been kept, those
// up to the end of one of the late jobs. Early limits have least slack, and so get most effort.
func (s *sweeper) urgent(cuts []int) (windows int) {
	var late []int64
	if s.crowded && !s.feasible() {
		late = general.Overdue(&s.times)
	}
	if len(late) == 0 {
		return len(cuts) - 1
	}
	until, lanes := late[s.run.Rand().IntN(len(late))], s.searches(reproducibleLanes)
	for windows < len(cuts)-1 && (windows%lanes != 0 || windows == 0 || s.times.Start[s.order[cuts[windows]]] < until) {
		windows++
	}
	return windows
}

// pass searches the first windows once, and reports whether the next schedule has come of it.
func (s *sweeper) pass(cuts []int, windows int) bool {
	run := s.run
	s.moved = append(s.moved[:0], s.order...)
	lanes := make([]lane, min(s.searches(reproducibleLanes), windows))
	for i := range lanes {
		lanes[i] = lane{order: s.moved, cuts: cuts[i*windows/len(lanes) : (i+1)*windows/len(lanes)+1], temperature: s.temperatures[i], rng: quickrand.Source(run.Rand().Uint64())}
		l := &lanes[i] // all get the same effort, so that no worker waits
		l.depth = s.depth * float64(cuts[windows]) / float64(len(lanes)*max(1, l.cuts[len(l.cuts)-1]-l.cuts[0]))
	}
	moves := s.pace.movesLeft(windows)
	if s.Moves > 0 {
		moves = min(moves, s.Moves)
	}
	var copying sync.Mutex
	parallel.Each(run.Workers(), len(lanes), func(_, i int) {
		l := &lanes[i]
		s.search(&s.workers[i], l, moves)
		copying.Lock()
		defer copying.Unlock()
		s.next.CopyOperations(&s.workers[i].times, s.moved[l.cuts[0]:l.cuts[len(l.cuts)-1]])
	})
	failed := false
	for i, l := range lanes {
		s.temperatures[i] = l.temperature
		s.pace.count(l.moves, l.effort)
		failed = failed || l.failed
	}
	s.next.CopyOperations(&s.times, s.moved[cuts[windows]:])
	return !failed && s.retime(cuts[len(lanes[0].cuts)-1:])
}

func (s *sweeper) enter(w *worker, t *flat.Times, before []int32) {
	if w.search == nil {
		w.search, w.ahead = general.New(s.shop, s.weights), make([]int32, s.shop.Machines)
	}
	w.past.Reset(s.shop)
	w.past.Add(t, before)
}

// search improves a lane. The other lanes change meanwhile, so it reads them as the sweep found them.
func (s *sweeper) search(w *worker, l *lane, moves int64) {
	if w.times.Shop == nil {
		w.times = flat.NewTimes(s.shop)
	}
	w.times.CopyFrom(&s.times)
	s.enter(w, &w.times, s.order[:l.cuts[0]])
	w.search.Heat(s.spent, s.heat, s.uphill)
	began, temperature := w.search.Effort(), l.temperature
	for k := 1; k < len(l.cuts) && !l.failed; k++ {
		ops := l.order[l.cuts[k-1]:l.cuts[k]]
		s.lookAhead(w.ahead, l.cuts[k], len(ops))
		window := network.Window{Order: ops, Times: &w.times, Past: &w.past, Ahead: w.ahead}
		l.failed = !w.search.Load(window, &s.prices, temperature, l.rng.Uint64())
		if l.failed {
			break
		}
		effort := int64(l.depth * float64(len(ops)))
		if s.Moves > 0 {
			effort = math.MaxInt64 / 2
		}
		if !s.run.Stopped() {
			l.moves += w.search.Run(effort, moves, flat.NoBound, s.run.Stopped)
		}
		temperature = w.search.Temperature()
		if k == 1 {
			l.temperature = temperature
		}
		w.leave(&w.times, ops)
	}
	l.effort = w.search.Effort() - began
}

// leave writes a window down, and puts it in the past.
func (w *worker) leave(t *flat.Times, ops []int32) {
	w.search.Store(t)
	flat.SortByKey(ops, t.Start)
	w.past.Add(t, ops)
}

// lookAhead finds the first operation that uses each machine from a position on, as far as a few windows reach.
func (s *sweeper) lookAhead(ahead []int32, from, size int) {
	const windows = 4
	for m := range ahead {
		ahead[m] = -1
	}
	t := &s.times
	for _, op := range slices.Backward(s.order[from:min(from+windows*size, len(s.order))]) {
		if t.Busy(op) {
			ahead[t.Machine[op]] = op
			for _, helper := range t.Helpers(op) {
				ahead[helper] = op
			}
		}
	}
}

// retime lets the windows of the next schedule between some cuts follow what the lanes before them have become.
func (s *sweeper) retime(cuts []int) bool {
	w := &s.workers[0]
	s.enter(w, &s.next, s.moved[:cuts[0]])
	for k := 1; k < len(cuts); k++ {
		ops := s.moved[cuts[k-1]:cuts[k]]
		if !w.search.Time(network.Window{Order: ops, Times: &s.next, Past: &w.past}) {
			return false
		}
		w.leave(&s.next, ops)
	}
	return true
}
