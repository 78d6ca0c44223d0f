package mesh

import (
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Of 64 draws, how many lead to a kind of move.
const (
	jobMoves    = 2
	modeMoves   = 22
	familyMoves = 8
	helperMoves = 8
	slackMoves  = 6 // of a task whose delay costs nothing
	freeMoves   = 6 // of a task that does not wait for that queue
)

// propose makes a move on trial, and reports whether there was one. The tasks take turns in the order
// of their starts, which keeps the work in the cache.
func (m *Search) propose() bool {
	if m.focus++; m.focus >= len(m.order) {
		m.focus = 0
	}
	v, d := m.order[m.focus], anneal.Draws(m.rng.Uint64())
	n := &m.tasks[v]
	if m.tasks[n.lead].flow == 0 && m.weights.Price|m.weights.Setup|m.weights.Moved == 0 && d.Take(6) >= slackMoves {
		return false
	}
	m.failed, m.edited, m.late, m.whim = false, 0, m.late[:0], false
	switch kind := d.Take(6); {
	case kind < m.anywhere || n.seated == 0:
		m.moveAnywhere(v, d)
	case kind >= 64-jobMoves:
		m.moveJob(v, d)
	case kind >= 64-jobMoves-modeMoves && len(m.shop.ModesOf(n.op)) > 1:
		m.changeMode(v, d)
	case n.oven && kind&3 != 0:
		m.changeRun(v, d)
	case kind >= 64-jobMoves-modeMoves-familyMoves && kind < 64-jobMoves-modeMoves && m.shop.Setups[m.with[n.seat]].Longest > 0:
		m.joinFamily(v, d)
	case kind >= 64-jobMoves-modeMoves-familyMoves-helperMoves && kind < 64-jobMoves-modeMoves-familyMoves && n.seated > 1:
		m.changeHelpers(v, d)
	default:
		m.moveInQueue(v, d)
	}
	return len(m.oldTasks) > 0
}

// some returns a random time of up to so many mean durations.
func (m *Search) some(durations float64) int64 {
	return int64(min(durations*m.mean, flat.MaxTime/4) * m.rng.Float64())
}

// back returns the first seat of the run so many places before a seat's, or of the queue.
func (m *Search) back(s int32, places int) int32 {
	for s = m.firstOf(s); places > 0 && m.seats[m.seats[s].prev].task != 0; places-- {
		s = m.firstOf(m.seats[s].prev)
	}
	return s
}

// moveInQueue puts v's run ahead of some of those before it, or the first of those behind it, or both.
func (m *Search) moveInQueue(v int32, d anneal.Draws) {
	n := &m.tasks[m.tasks[v].lead]
	if n.ready >= n.start && d.Take(6) >= freeMoves {
		return
	}
	first := m.back(n.seat, d.Reach())
	if first == n.seat {
		return
	}
	switch d.Take(2) {
	case 0, 1:
		m.exchange(first, n.seat, m.lastOf(n.seat))
	case 2:
		m.exchange(first, m.seats[m.lastOf(first)].next, m.lastOf(n.seat))
	default:
		m.swap(first, n.seat)
	}
}

// gather adds the tasks of a queue from one seat up to, but not including, another. It reports false
// if one of them only helps there.
func (m *Search) gather(from, to int32) bool {
	for s := from; s != to; s = m.seats[s].next {
		v := m.seats[s].task
		if m.tasks[v].seat != s {
			return false
		}
		if m.tasks[v].lead == v {
			m.line = append(m.line, v)
		}
	}
	return true
}

// exchange lets the part of a queue from first to just before middle trade places with the part from
// middle to last.
func (m *Search) exchange(first, middle, last int32) {
	end := m.seats[last].next
	if m.line = m.line[:0]; m.gather(middle, end) && m.gather(first, middle) {
		m.requeue(m.seats[first].prev, end)
	}
}

// swap lets two runs of a queue trade places.
func (m *Search) swap(first, second int32) {
	between, end := m.seats[m.lastOf(first)].next, m.seats[m.lastOf(second)].next
	if m.line = m.line[:0]; m.gather(second, end) && m.gather(between, second) && m.gather(first, between) {
		m.requeue(m.seats[first].prev, end)
	}
}

// requeue puts the runs of line, which are all that stand between two seats, in that order.
func (m *Search) requeue(after, end int32) {
	if !m.promising(m.estimate(m.line, nil, after, end)) {
		return
	}
	m.lifted, m.ends = m.lifted[:0], m.ends[:0]
	for _, v := range m.line {
		m.lifted = m.liftRun(m.lifted, v)
		m.ends = append(m.ends, len(m.lifted))
	}
	from := 0
	for _, to := range m.ends {
		if !m.failed {
			after, from = m.drop(m.lifted[from:to], after, 0), to
		}
	}
}

// estimate prices putting some runs between two seats, as if no helper or calendar stood in the way.
// Modes is nil if they keep theirs.
func (m *Search) estimate(line, modes []int32, after, end int32) (rise float64) {
	setups := &m.shop.Setups[m.with[after]]
	free, family := m.seats[after].free, m.seats[after].family
	for i, v := range line {
		n := &m.tasks[v]
		own := m.seats[n.seat].family
		setup, length := setups.Between(family, own), n.end-n.start
		if !n.oven {
			length = n.duration
		}
		if modes != nil {
			length = m.shop.Modes[modes[i]].Duration
			rise += float64(m.thrift * float64(length-n.duration))
			if m.weights.Price != 0 {
				rise += float64(m.weights.Price * (m.shop.Price[modes[i]] - m.shop.Price[n.mode]))
			}
		}
		free, family = max(n.ready, free+setup)+length, own
		rise += float64(m.jobFlow(n)*float64(free-n.end)) + float64(m.weights.Setup*(setup-n.setup))
	}
	w := &m.tasks[m.seats[end].task]
	if m.seats[end].task == 0 || w.seat != end {
		return rise + m.gateEstimate(end, free, family)
	}
	setup := setups.Between(family, m.seats[end].family)
	return rise + float64(w.flow*float64(max(w.ready, free+setup)-w.from)) + float64(m.weights.Setup*(setup-w.setup))
}

// jobFlow returns about how much of a task's flow does not come from the next on its machine.
func (m *Search) jobFlow(n *task) float64 { return n.flow - n.queued }

// promising reports whether a move with this estimate is worth making.
func (m *Search) promising(rise float64) bool {
	if rise <= m.screen {
		return true
	}
	m.Refusals++
	return false
}

// joinFamily moves v with the rest of its batch, in one direction, to the next batch of its family
// or past the batch beside it.
func (m *Search) joinFamily(v int32, d anneal.Draws) {
	const farthest = 12
	seats, own, earlier, join := m.seats, m.tasks[v].seat, d.Coin(), d.Take(2) > 0
	step := func(s int32) int32 {
		if earlier {
			return seats[s].prev
		}
		return seats[s].next
	}
	family, edge, steps := seats[own].family, own, 0
	for ; seats[step(edge)].task != 0 && seats[step(edge)].family == family && steps < farthest; steps++ {
		edge = step(edge)
	}
	beside := step(edge)
	if seats[beside].task == 0 || seats[beside].family == family {
		return
	}
	far := beside
	for s := step(far); seats[s].task != 0 && seats[s].family != family && (join || seats[s].family == seats[beside].family); s = step(s) {
		if far, steps = s, steps+1; steps > farthest {
			return
		}
	}
	if earlier {
		m.exchange(far, edge, m.lastOf(own))
	} else {
		m.exchange(m.firstOf(own), beside, far)
	}
}

// moveJob takes a few steps of v's job out, and puts each back about when it is ready, or later. One
// alone would be held back by the others.
func (m *Search) moveJob(v int32, d anneal.Draws) {
	for back := d.Take(2); back > 0 && m.tasks[v].prev != 0; back-- {
		v = m.tasks[v].prev
	}
	m.line = m.line[:0]
	for more := 2 + d.Take(2); more > 0 && v != 0; more, v = more-1, m.tasks[v].next {
		m.line = append(m.line, v)
	}
	first := &m.tasks[m.line[0]]
	time := first.start - int64(float64(first.start-first.ready)*m.rng.Float64())
	if d.Take(2) == 0 {
		time = first.end + m.some(6)
	}
	for _, v := range m.line {
		m.liftAlone(v)
	}
	for _, v := range m.line {
		if ready, _ := m.readyOf(&m.tasks[v]); !m.failed {
			m.dropAt(append(m.lifted[:0], v), max(time, ready+m.some(1)))
		}
	}
}

// moveAnywhere gives v any mode, any helpers and any place, nearby ones more often. No screen stops
// it, so that every schedule can be reached.
func (m *Search) moveAnywhere(v int32, d anneal.Draws) {
	n := &m.tasks[v]
	mode := m.shop.ModeAt[n.op] + int32(m.rng.IntN(len(m.shop.ModesOf(n.op))))
	time := n.start + m.some(float64(d.Reach())) - m.some(float64(d.Reach()))
	m.screen, m.whim = inf, d.Coin()
	if d.Coin() {
		m.transfer(v, mode, time, d)
		return
	}
	m.liftAlone(v)
	m.change(v, mode)
	m.drop(group{v}, m.at(m.machineOf(v), keyAt(time, true)), m.some(float64(d.Reach()))*int64(d.Take(1)))
}
