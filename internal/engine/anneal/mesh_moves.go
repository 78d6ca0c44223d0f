package anneal

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// propose makes a move on trial, and reports whether there was one. The tasks take turns in the order
// of their starts, which keeps the work in the cache.
func (m *Mesh) propose() bool {
	if m.focus++; m.focus >= len(m.order) {
		m.focus = 0
	}
	v, d := m.order[m.focus], draws(m.rng.Uint64())
	n := &m.tasks[v]
	if m.tasks[n.lead].flow == 0 && m.weights.Price|m.weights.Setup|m.weights.Moved == 0 && d.take(6) >= slackMoves {
		return false
	}
	m.failed, m.edited, m.late, m.whim = false, 0, m.late[:0], false
	switch kind := d.take(6); {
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
func (m *Mesh) some(durations float64) int64 { return int64(durations * m.mean * m.rng.Float64()) }

// back returns the first seat of the run so many places before a seat's, or of the queue.
func (m *Mesh) back(s int32, places int) int32 {
	for s = m.firstOf(s); places > 0 && m.seats[m.seats[s].prev].task != 0; places-- {
		s = m.firstOf(m.seats[s].prev)
	}
	return s
}

// moveInQueue puts v's run ahead of some of those before it, or the first of those behind it, or both.
func (m *Mesh) moveInQueue(v int32, d draws) {
	n := &m.tasks[m.tasks[v].lead]
	if n.ready >= n.start && d.take(6) >= freeMoves {
		return
	}
	first := m.back(n.seat, d.reach())
	if first == n.seat {
		return
	}
	switch d.take(2) {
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
func (m *Mesh) gather(from, to int32) bool {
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
func (m *Mesh) exchange(first, middle, last int32) {
	end := m.seats[last].next
	if m.line = m.line[:0]; m.gather(middle, end) && m.gather(first, middle) {
		m.requeue(m.seats[first].prev, end)
	}
}

// swap lets two runs of a queue trade places.
func (m *Mesh) swap(first, second int32) {
	between, end := m.seats[m.lastOf(first)].next, m.seats[m.lastOf(second)].next
	if m.line = m.line[:0]; m.gather(second, end) && m.gather(between, second) && m.gather(first, between) {
		m.requeue(m.seats[first].prev, end)
	}
}

// requeue puts the runs of line, which are all that stand between two seats, in that order.
func (m *Mesh) requeue(after, end int32) {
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
func (m *Mesh) estimate(line, modes []int32, after, end int32) (rise float64) {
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
func (m *Mesh) jobFlow(n *task) float64 { return n.flow - n.queued }

// promising reports whether a move with this estimate is worth making.
func (m *Mesh) promising(rise float64) bool {
	if rise <= m.screen {
		return true
	}
	m.refusals++
	return false
}

// joinFamily moves v with the rest of its batch, in one direction, to the next batch of its family
// or past the batch beside it.
func (m *Mesh) joinFamily(v int32, d draws) {
	const farthest = 12
	seats, own, earlier, join := m.seats, m.tasks[v].seat, d.coin(), d.take(2) > 0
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

// otherMode returns one of a task's other modes.
func (m *Mesh) otherMode(n *task) int32 {
	first := m.shop.ModeAt[n.op]
	count := m.shop.ModeAt[n.op+1] - first
	return first + (n.mode-first+1+int32(m.rng.IntN(int(count-1))))%count
}

// changeMode takes v to another machine, at about the same time or earlier. Often the task that it
// meets there takes its place.
func (m *Mesh) changeMode(v int32, d draws) {
	n := &m.tasks[v]
	mode, time := m.otherMode(n), n.start+m.some(2)-int64(m.mean/2)
	if d.coin() {
		time = n.start - int64(float64(min(n.start-n.ready, 8*int64(m.mean)))*m.rng.Float64())
	}
	to := m.shop.Modes[mode]
	if n.oven || to.Duration == 0 || to.Machine == m.with[n.seat] || m.shop.IsOven(to.Machine) {
		m.transfer(v, mode, time, d)
		return
	}
	after := m.at(to.Machine, keyAt(max(0, time-int64(m.mean/2)), true))
	if d.coin() {
		after = m.kin(after, m.seats[n.seat].family)
	}
	end, behind, ahead := m.seats[after].next, m.seats[n.seat].prev, m.seats[n.seat].next
	var other, otherMode []int32
	if w := m.seats[end].task; w != 0 && m.tasks[w].seat == end && m.tasks[w].seated*n.seated > 0 && d.coin() {
		if k := m.shop.ModeOn(m.tasks[w].op, int(m.with[n.seat])); k >= 0 && m.shop.Modes[k].Duration > 0 && m.seats[after].task != v &&
			m.seats[behind].task != w {
			other, otherMode, end = []int32{w}, []int32{k}, m.seats[end].next
		}
	}
	if m.seats[after].task == v || !m.promising(m.estimate([]int32{v}, []int32{mode}, after, end)+m.estimate(other, otherMode, behind, ahead)) {
		return
	}
	m.lift(v)
	m.change(v, mode)
	if other != nil {
		m.lift(other[0])
		m.change(other[0], otherMode[0])
	}
	if m.drop(group{v}, after, 0); other != nil && !m.failed {
		m.drop(other, behind, 0)
	}
}

// kin returns the place nearest to the one after a seat that is beside a task of the family.
func (m *Mesh) kin(after, family int32) int32 {
	const farthest = 3
	back, forth := after, m.seats[after].next
	for i := 0; i < farthest && m.shop.Setups[m.with[after]].Longest > 0; i++ {
		b, f := &m.seats[back], &m.seats[forth]
		switch {
		case b.family == family:
			return back
		case f.family == family:
			return f.prev
		}
		if b.task != 0 {
			back = b.prev
		}
		if f.task != 0 {
			forth = f.next
		}
	}
	return after
}

// transfer gives v a mode and a time. From oven to oven it often takes its run along.
func (m *Mesh) transfer(v, mode int32, time int64, d draws) {
	to := m.shop.Modes[mode]
	whole, room := m.tasks[v].oven && to.Duration > 0 && m.shop.IsOven(to.Machine) && d.take(2) == 0, int64(0)
	if whole {
		room = m.shop.Batch[to.Machine]
	}
	for w := m.tasks[v].lead; whole && w != 0; w = m.mate(w) {
		k := m.shop.ModeOn(m.tasks[w].op, int(to.Machine))
		room -= m.shop.Size[m.tasks[w].op]
		whole = k >= 0 && m.shop.Modes[k].Duration > 0 && room >= 0
	}
	if whole {
		m.lifted = m.liftRun(m.lifted[:0], v)
		for _, w := range m.lifted {
			m.change(w, m.shop.ModeOn(m.tasks[w].op, int(to.Machine)))
		}
	} else {
		m.liftAlone(v)
		m.lifted = append(m.lifted[:0], v)
	}
	if m.change(v, mode); !m.failed {
		m.dropAt(m.lifted, max(0, time))
	}
}

// changeHelpers lets v choose its helpers anew, and often with them the task whose helper it waits
// for, or one that it keeps waiting.
func (m *Mesh) changeHelpers(v int32, d draws) {
	n := &m.tasks[v]
	s := n.seat + 1 + int32(m.rng.IntN(int(n.seated-1)))
	if !m.waitsAt(n, s) && n.start == n.from && n.end-n.start == n.duration && d.take(6) >= freeMoves {
		return
	}
	other := m.seats[m.seats[s].prev].task
	if among := m.shop.NeedsOf(n.mode)[s-n.seat-1].Among; d.coin() {
		other = m.seats[m.at(among[m.rng.IntN(len(among))], keyAt(n.start+m.some(1)-int64(m.mean/2), true))].task
	}
	o, after, delay := &m.tasks[other], m.seats[n.seat].prev, m.some(1)*int64(d.take(1))
	if other == 0 || other == v || o.oven || m.seats[after].task == other || m.seats[m.seats[o.seat].prev].task == v || d.take(2) == 0 {
		m.lift(v)
		m.drop(group{v}, after, delay)
		return
	}
	behind := m.seats[o.seat].prev
	m.lift(v)
	m.lift(other)
	if m.drop(group{v}, after, 0); !m.failed {
		m.drop(group{other}, behind, m.some(2)*int64(d.take(1)))
	}
}

// changeRun takes v, or its whole run, to a nearby run of its load. If that is full, one of its
// members comes back. Now and then v gets a run of its own instead.
func (m *Mesh) changeRun(v int32, d draws) {
	const farthest = 12
	n, earlier := &m.tasks[v], d.coin()
	s, other := n.seat, int32(0)
	for i, places := 0, 1+d.take(2)/3; i < farthest && places > 0; i++ {
		if earlier {
			s = m.seats[m.firstOf(s)].prev
		} else {
			s = m.seats[m.lastOf(s)].next
		}
		w := m.seats[s].task
		if w == 0 {
			break
		}
		if m.shop.Load[m.tasks[w].op] == m.shop.Load[n.op] {
			other, places = w, places-1
		}
	}
	if other == 0 || d.take(3) == 0 {
		if n.lead != v || m.mate(v) != 0 {
			time := n.start - 1
			if !earlier {
				time = n.end
			}
			m.liftAlone(v)
			m.drop(group{v}, m.at(m.machineOf(v), keyAt(time, true)), 0)
		}
		return
	}
	m.line = m.line[:0]
	for w := n.lead; w != 0; w = m.mate(w) {
		m.line = append(m.line, w)
	}
	switch alone := (group{v}); {
	case d.take(2) == 0 && m.holds(other, m.line):
		m.lifted = m.liftRun(m.lifted[:0], v)
		m.join(m.lifted, other)
	case d.take(2) > 0 && m.holds(other, alone):
		m.liftAlone(v)
		m.join(append(m.lifted[:0], v), other)
	default:
		m.trade(v, other)
	}
}

// trade lets v and a member of another task's run, in the same oven, trade places if both fit.
func (m *Mesh) trade(v, other int32) {
	shop, count := m.shop, 0
	rooms := [2]int64{shop.Batch[m.machineOf(v)], shop.Batch[m.machineOf(v)]}
	for i, member := range [2]int32{v, other} {
		for w := m.tasks[member].lead; w != 0; w = m.mate(w) {
			rooms[i] -= shop.Size[m.tasks[w].op]
			if count += i; i == 1 && m.rng.IntN(count) == 0 {
				other = w
			}
		}
	}
	if more := shop.Size[m.tasks[other].op] - shop.Size[m.tasks[v].op]; more > rooms[0] || -more > rooms[1] {
		return
	}
	if m.tasks[other].key < m.tasks[v].key {
		v, other = other, v
	}
	after, key := m.seats[m.firstOf(m.tasks[v].seat)].prev, m.tasks[other].key
	m.lifted = m.liftRun(m.lifted[:0], v)
	first := len(m.lifted)
	m.lifted = m.liftRun(m.lifted, other)
	i, k := slices.Index(m.lifted, v), slices.Index(m.lifted, other)
	m.lifted[i], m.lifted[k] = other, v
	key = max(key, m.tasks[m.seats[m.drop(m.lifted[:first], after, 0)].task].key)
	m.drop(m.lifted[first:], m.at(m.machineOf(v), key), 0)
}

// moveJob takes a few steps of v's job out, and puts each back about when it is ready, or later. One
// alone would be held back by the others.
func (m *Mesh) moveJob(v int32, d draws) {
	for back := d.take(2); back > 0 && m.tasks[v].prev != 0; back-- {
		v = m.tasks[v].prev
	}
	m.line = m.line[:0]
	for more := 2 + d.take(2); more > 0 && v != 0; more, v = more-1, m.tasks[v].next {
		m.line = append(m.line, v)
	}
	first := &m.tasks[m.line[0]]
	time := first.start - int64(float64(first.start-first.ready)*m.rng.Float64())
	if d.take(2) == 0 {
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
func (m *Mesh) moveAnywhere(v int32, d draws) {
	n := &m.tasks[v]
	mode := m.shop.ModeAt[n.op] + int32(m.rng.IntN(len(m.shop.ModesOf(n.op))))
	time := n.start + m.some(float64(d.reach())) - m.some(float64(d.reach()))
	m.screen, m.whim = inf, d.coin()
	if d.coin() {
		m.transfer(v, mode, time, d)
		return
	}
	m.liftAlone(v)
	m.change(v, mode)
	m.drop(group{v}, m.at(m.machineOf(v), keyAt(time, true)), min(m.some(float64(d.reach()))*int64(d.take(1)), flat.MaxTime))
}
