package general

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mending is what is known of the couplings that do not bind.
type mending struct {
	lax     bool    // the network has had some since Time, so that its schedule may break them
	loose   []int32 // the nodes that are still Loose
	retried int64   // the effort at which one of them is next tried
}

// mostVisits bounds one try at inserting a job, if each failure visits all that it can.
const mostVisits = 2_000_000

// Time loads a window and finds its timing, for Store. It reports false if it finds none, or was stopped.
func (s *Search) Time(w network.Window) bool {
	s.mending = mending{}
	timed := !w.Loose && s.timeCoupled(w) || s.timeLoose(w)
	if timed {
		s.restoreHolds(w.Times)
	}
	return timed
}

// Lax reports whether Time has left out a longest wait or blocking.
func (s *Search) Lax() bool { return s.lax }

// hurry returns a window's Hurry, which also reports true once a load has taken much effort.
func (s *Search) hurry(w network.Window) func() bool {
	const effortPerNode = 4000
	until := s.Effort() + effortPerNode*int64(len(w.Order)+25)
	return func() bool { return s.Effort() > until || w.Hurried() }
}

// timeCoupled tries the ways that keep most of the window's order first. Where most operations are coupled, little
// of an order that breaks the couplings can stay.
func (s *Search) timeCoupled(w network.Window) bool {
	const (
		most = 2e6 // operations times couplings, up to which those are brought in one by one
		few  = 100 // operations, among which a job may be tried anywhere
	)
	dense := false
	if s.broken(w) {
		couplings := 0
		for _, op := range w.Order {
			if network.Coupled(s.Shop, op) {
				couplings++
			}
		}
		loose := w
		loose.Loose = true
		if float64(couplings)*float64(len(w.Order)) <= most && s.load(loose) && s.couple(w) {
			return true
		}
		dense = 2*couplings > len(w.Order) && len(w.Order) > few
		if !dense {
			w.Order = runsTogether(w.Times, w.Order)
		}
	}
	s.mending = mending{}
	first := w
	first.Hurry, first.ByJob = s.hurry(w), dense
	if s.load(first) {
		return true
	}
	s.mending = mending{}
	w.Hurry, w.ByJob = s.hurry(w), !dense
	return w.Lax && s.Shop.Has.Couples() && s.load(w)
}

// runsTogether returns an order in which each coupled operation is put off until just before the next in its chain.
// A machine is then not blocked for all the time that the job would have queued. Links and stock leave the order as it is.
func runsTogether(t *flat.Times, order []int32) []int32 {
	shop := t.Shop
	if shop.Has.Links || shop.Has.Materials {
		return order
	}
	putOff := func(op int32) bool {
		return op >= 0 && t.Present(op) && !shop.IsFixed(op) && network.Coupled(shop, op) && t.Next(op) >= 0
	}
	together := make([]int32, 0, len(order))
	for _, op := range order {
		if putOff(op) {
			continue
		}
		from := len(together)
		together = append(together, op)
		for t.Present(op) && putOff(t.Previous(op)) {
			op = t.Previous(op)
			together = append(together, op)
		}
		slices.Reverse(together[from:])
	}
	return together
}

// timeLoose is the last resort of a window that may break its couplings.
func (s *Search) timeLoose(w network.Window) bool {
	if !w.Lax || !s.Shop.Has.Couples() {
		return false
	}
	s.mending = mending{lax: true}
	w.Loose, w.Hurry = true, s.hurry(w)
	if !s.load(w) {
		w.Unblocked = true
		if !s.load(w) {
			return false
		}
	}
	for v := range s.Nodes {
		if s.Nodes[v].Loose {
			s.loose = append(s.loose, int32(v))
		}
	}
	return true
}

// BreaksCouplings reports whether a schedule breaks blocking, or a longest wait between unfixed operations.
func BreaksCouplings(t *flat.Times) bool {
	return t.Shop.Has.Couples() && slices.ContainsFunc(t.Breaches(), func(b flat.Breach) bool {
		return b.Rule&(flat.Blocking|flat.Keep) != 0 || b.Rule == flat.MaxWait && !t.Shop.IsFixed(b.Op)
	})
}

// broken reports whether a window is a whole schedule that may break longest waits or blocking.
func (s *Search) broken(w network.Window) bool {
	return w.Lax && s.Shop.Has.Couples() && (slices.Contains(w.Times.Machine, -1) || BreaksCouplings(w.Times))
}

// load inserts the nodes for which the network has found no timing in their order, one job at a time.
func (s *Search) load(w network.Window) bool {
	lifted, done := s.Network.Load(w)
	if !done {
		return false
	}
	count := len(s.Nodes)
	s.chosen, s.lastMode, s.urgency = flat.Resized(s.chosen, count), flat.Resized(s.lastMode, count), flat.Resized(s.urgency, count)
	s.bar, s.rerouted, s.perMoved, s.Idle = bar{}, false, 0, 1
	for _, v := range lifted {
		s.urgency[v], s.lastMode[v] = 1, s.Shop.Shortest(s.Nodes[v].Op)
	}
	var front int64 // the last start of a job
	if w.ByJob {
		s.Slack = network.Never / 8 // only slotIn heeds the pins
	}
	for _, job := range s.byJob(lifted) {
		placed := w.ByJob && !w.Hurried() && s.slotIn(job, front) || s.insert(w, job)
		if !placed && (!w.Lax || !s.loosen(job) || !s.insert(w, job)) {
			return false
		}
		if w.ByJob {
			front = max(front, s.Start(job[0]))
			s.pin(job)
		} else if !w.Hurried() {
			s.Reorder(s.Changed())
		}
		s.Commit()
	}
	if len(lifted) > 0 {
		s.Sort()
	}
	if w.ByJob {
		s.release(lifted)
	}
	s.measureWidth()
	return true
}

// slotIn places lifted nodes in gaps shortly before a time or after it, and moves no node that is pinned.
// Its cost so does not grow with the shop.
func (s *Search) slotIn(job []int32, front int64) (filled bool) {
	const (
		farthest, nearest = 32.0, 2 // before that time, in mean durations of working time
		failures, places  = 20, 16  // for each node
		pushing           = 10      // the price of delaying a neighbour, beside 1 for the node itself
	)
	mark, clock := s.Mark(), s.ClockOf(s.Shop.Modes[s.lastMode[job[0]]].Machine)
	s.reach, s.noise, s.Idle, s.Slack = places, 0, pushing, 0
	for back := farthest; back >= nearest && !filled; back /= 2 {
		s.HoldBack(job[0], s.Reach(clock, max(0, s.Worked(clock, front)-int64(back*s.Mean))))
		s.open = append(s.open[:0], job...)
		s.failures, s.sight, s.since = min(failures*len(job), mostVisits/len(job)), 1, 0
		filled = s.Tighten(mark, job[0]) && s.fill(0)
		if !filled {
			s.Undo(mark)
		}
	}
	s.Idle, s.Slack = 1, network.Never/8
	return filled
}

// pin makes the present starts of some nodes their latest.
func (s *Search) pin(nodes []int32) {
	for _, v := range nodes {
		s.Nodes[v].Late = s.Nodes[v].Early
	}
}

// release undoes the pins, and the holds of slotIn if the network then settles.
func (s *Search) release(nodes []int32) {
	s.Unbind()
	mark := s.Mark()
	for _, v := range nodes {
		if s.Nodes[v].Hold != 0 {
			s.HoldBack(v, 0)
		}
	}
	if !s.Retime(mark, network.Unlimited) {
		s.Undo(mark)
	}
	s.Commit()
}

// insert places lifted nodes: anywhere if that is soon done, and otherwise after all others.
func (s *Search) insert(w network.Window, job []int32) bool {
	const attempts, failures = 6, 4 // the latter for each node
	for attempt := range attempts {
		if w.Stopped != nil && w.Stopped() {
			return false
		}
		s.open = append(s.open[:0], job...)
		s.failures, s.sight, s.since = min(failures*len(job)<<attempt, mostVisits/len(s.Nodes))+8, 1, 0
		s.reach, s.noise = placesOffered, float64(attempt/2)*s.Mean
		if w.Hurried() {
			return s.insertHastily()
		}
		if attempt%2 == 1 {
			s.reach = 0
		}
		if s.fill(0) {
			return true
		}
	}
	return false
}

// insertHastily places the open nodes after all others, or else with one look for a gap.
func (s *Search) insertHastily() bool {
	const failures, small = 8, 300 // the latter in nodes, among which that look takes no time
	s.reach, s.failures = 0, failures
	if s.fill(0) {
		return true
	}
	s.reach, s.failures = placesOffered, failures
	return len(s.Nodes) <= small && s.fill(0)
}

// loosen lets the couplings of some lifted nodes go, and reports whether they had any.
func (s *Search) loosen(nodes []int32) bool {
	mark, had := s.Mark(), len(s.loose)
	for _, v := range nodes {
		if x := &s.Nodes[v]; !x.Loose && s.After(v) != 0 && network.Coupled(s.Shop, x.Op) {
			s.SetLoose(v, true)
			s.loose = append(s.loose, v)
			s.lax = true
		}
	}
	return len(s.loose) > had && s.Retime(mark, network.Unlimited)
}

// recouple tries to bring in the coupling of a Loose node, at any cost.
func (s *Search) recouple() {
	const effortPerNode = 20 // between two tries
	v := s.loose[s.rng.IntN(len(s.loose))]
	s.bar = bar{}
	var coupled bool
	if s.bounded() && s.Nodes[v].Placed() && s.rng.IntN(4) == 0 { // slower, and far likelier in a long job
		coupled = s.coupleFrom(v)
	} else {
		coupled = s.coupleJob(v)
	}
	s.retried = s.Effort() + effortPerNode*int64(len(s.Nodes))
	if !coupled {
		return
	}
	s.loose, s.retried = slices.DeleteFunc(s.loose, func(v int32) bool { return !s.Nodes[v].Loose }), 0
	s.own = s.ask()
	s.steer()
	s.keep(true)
	if s.bounded() {
		s.allow(s.measure())
	}
}

// coupleJob couples a node by inserting its job anew.
func (s *Search) coupleJob(v int32) bool {
	const longest = 40 // nodes on either side
	mark := s.Mark()
	s.open = s.open[:0]
	first := v
	for n := 0; n < longest && s.Before(first) != 0; n++ {
		first = s.Before(first)
	}
	for u := first; u != 0 && len(s.open) <= 2*longest; u = s.After(u) {
		s.choose(u)
	}
	if s.rng.IntN(2) == 0 {
		s.surround(v)
	}
	s.Widen()
	s.liftChosen()
	s.SetLoose(v, false)
	var coupled bool
	if s.bounded() {
		coupled = s.rebuildBounded(mark, network.Never/16)
	} else {
		coupled = s.refill(mark) == rebuilt && s.Retime(mark, network.Unlimited)
	}
	if !coupled {
		s.Undo(mark)
		return false
	}
	s.Commit()
	return true
}

// byJob divides lifted nodes into lists that can be inserted in turn. Each holds neighbours in one job.
func (s *Search) byJob(lifted []int32) (lists [][]int32) {
	for _, v := range lifted {
		var list []int32
		for ; v != 0 && !s.chosen[v] && s.Nodes[v].Mode == network.Lifted; v = s.After(v) {
			s.chosen[v] = true
			list = append(list, v)
			if op := s.Nodes[v].Op; (s.Shop.Has.Links || s.Shop.Has.Materials) && !network.Coupled(s.Shop, op) {
				break
			}
		}
		if list != nil {
			lists = append(lists, list)
		}
	}
	clear(s.chosen)
	return lists
}

// measureWidth finds about how many operations run at once.
func (s *Search) measureWidth() {
	var work, first, last int64 = 0, network.Never, 0
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		if s.Nodes[v].Placed() {
			work += s.End(v) - s.Start(v)
			first, last = min(first, s.Start(v)), max(last, s.End(v))
		}
	}
	s.width = 2 + int(min(1.2*float64(work)/float64(max(1, last-first)), float64(len(s.Nodes))))
}

// couple brings the couplings of a loose network in, from first to last. Each run of coupled nodes is taken
// out and inserted where it delays the schedule's end least, so that the rough order of the work stays.
func (s *Search) couple(w network.Window) bool {
	defer s.Unbind()
	var end int64
	for _, op := range w.Order {
		if v := s.NodeOf(op); v != 0 {
			end = max(end, s.End(v))
		}
	}
	s.findEnds()
	s.Aim(end, false)
	s.leeway = -network.Never / 4
	s.allow(s.measure())
	for _, op := range w.Order {
		v := s.NodeOf(op)
		switch {
		case v == 0 || !s.Nodes[v].Loose:
		case !s.Nodes[v].Present:
			s.SetLoose(v, false)
			s.Commit()
		case w.Stopped != nil && w.Stopped() || w.Hurried():
			return false
		case !s.coupleFrom(v):
			if !w.Lax || len(s.loose) == mostLoose {
				return false
			}
			s.loose, s.lax = append(s.loose, v), true
		}
	}
	return true
}

// coupleFrom couples the run that begins with a node. The more often that fails, the more it takes out with it,
// and the later the schedule may end.
func (s *Search) coupleFrom(first int32) bool {
	allowed := 0.0
	for attempt := range couplingAttempts {
		mark := s.Mark()
		s.open = s.open[:0]
		for v := first; v != 0; v = s.After(v) {
			s.choose(v)
			if !s.Nodes[v].Loose {
				break
			}
		}
		run := len(s.open)
		if attempt > 0 {
			s.surround(s.open[s.rng.IntN(run)])
		}
		for v, more := s.After(s.open[run-1]), attempt-couplingAttempts/2; v != 0 && more > 0; more-- {
			s.choose(v) // the rest of its job may have to give way
			v = s.After(v)
		}
		s.focus()
		if 2*attempt > couplingAttempts && attempt%2 == 0 {
			s.Widen()
		}
		s.liftChosen()
		for _, v := range s.open[:run] {
			s.SetLoose(v, false)
		}
		if s.rebuildBounded(mark, allowed) {
			s.Reorder(s.Changed())
			s.Commit()
			s.allow(s.measure())
			return true
		}
		s.Undo(mark)
		s.Widen()
		allowed = float64(allowed*couplingGrowth) + float64(s.Mean/32)
	}
	return false
}
