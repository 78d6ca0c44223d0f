package mesh

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
)

// otherMode returns one of a task's other modes.
func (m *Search) otherMode(n *task) int32 {
	first := m.shop.ModeAt[n.op]
	count := m.shop.ModeAt[n.op+1] - first
	return first + (n.mode-first+1+int32(m.rng.IntN(int(count-1))))%count
}

// changeMode takes v to another machine, at about the same time or earlier. Often the task that it
// meets there takes its place.
func (m *Search) changeMode(v int32, d anneal.Draws) {
	n := &m.tasks[v]
	mode, time := m.otherMode(n), n.start+m.some(2)-int64(m.mean/2)
	if d.Coin() {
		time = n.start - int64(float64(min(n.start-n.ready, 8*int64(m.mean)))*m.rng.Float64())
	}
	to := m.shop.Modes[mode]
	if n.oven || to.Duration == 0 || to.Machine == m.with[n.seat] || m.shop.IsOven(to.Machine) {
		m.transfer(v, mode, time, d)
		return
	}
	after := m.at(to.Machine, keyAt(max(0, time-int64(m.mean/2)), true))
	if d.Coin() {
		after = m.kin(after, m.seats[n.seat].family)
	}
	end, behind, ahead := m.seats[after].next, m.seats[n.seat].prev, m.seats[n.seat].next
	var other, otherMode []int32
	if w := m.seats[end].task; w != 0 && m.tasks[w].seat == end && m.tasks[w].seated*n.seated > 0 && d.Coin() {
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
func (m *Search) kin(after, family int32) int32 {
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
func (m *Search) transfer(v, mode int32, time int64, d anneal.Draws) {
	to := m.shop.Modes[mode]
	whole, room := m.tasks[v].oven && to.Duration > 0 && m.shop.IsOven(to.Machine) && d.Take(2) == 0, int64(0)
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
func (m *Search) changeHelpers(v int32, d anneal.Draws) {
	n := &m.tasks[v]
	s := n.seat + 1 + int32(m.rng.IntN(int(n.seated-1)))
	if !m.waitsAt(n, s) && n.start == n.from && n.end-n.start == n.duration && d.Take(6) >= freeMoves {
		return
	}
	other := m.seats[m.seats[s].prev].task
	if among := m.shop.NeedsOf(n.mode)[s-n.seat-1].Among; d.Coin() {
		other = m.seats[m.at(among[m.rng.IntN(len(among))], keyAt(n.start+m.some(1)-int64(m.mean/2), true))].task
	}
	o, after, delay := &m.tasks[other], m.seats[n.seat].prev, m.some(1)*int64(d.Take(1))
	if other == 0 || other == v || o.oven || m.seats[after].task == other || m.seats[m.seats[o.seat].prev].task == v || d.Take(2) == 0 {
		m.lift(v)
		m.drop(group{v}, after, delay)
		return
	}
	behind := m.seats[o.seat].prev
	m.lift(v)
	m.lift(other)
	if m.drop(group{v}, after, 0); !m.failed {
		m.drop(group{other}, behind, m.some(2)*int64(d.Take(1)))
	}
}

// changeRun takes v, or its whole run, to a nearby run of its load. If that is full, one of its
// members comes back. Now and then v gets a run of its own instead.
func (m *Search) changeRun(v int32, d anneal.Draws) {
	const farthest = 12
	n, earlier := &m.tasks[v], d.Coin()
	s, other := n.seat, int32(0)
	for i, places := 0, 1+d.Take(2)/3; i < farthest && places > 0; i++ {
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
	if other == 0 || d.Take(3) == 0 {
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
	case d.Take(2) == 0 && m.holds(other, m.line):
		m.lifted = m.liftRun(m.lifted[:0], v)
		m.join(m.lifted, other)
	case d.Take(2) > 0 && m.holds(other, alone):
		m.liftAlone(v)
		m.join(append(m.lifted[:0], v), other)
	default:
		m.trade(v, other)
	}
}

// trade lets v and a member of another task's run, in the same oven, trade places if both fit.
func (m *Search) trade(v, other int32) {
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
