package timing

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const endless = flat.MaxTime

// flow finds the delays that cost least, as the dual of a minimum-cost flow. Each early job is a source
// of what a tick of delay saves it. That flows along tight arcs to the ground, which takes what a tick
// costs a late job, the makespan or a hard limit. Where it cannot, all that it reaches is delayed.
type flow struct {
	delay  []int64 // by node: the operations, the makespan, the greatest tardiness and the ground
	first  []int32 // by node, its latest pipe
	pipes  []pipe  // in pairs, each with its reverse
	ground int32

	distance []int64
	by       []int32 // the pipe through which a node was reached
	reached  []int32
	queue    heap.Min[int64]
}

// pipe is an arc: the node that it leads to is delayed by at least its source's delay less the slack,
// or else each tick costs its capacity.
type pipe struct {
	to, next    int32
	slack, room int64
}

func (f *flow) add(from, to int32, slack, capacity int64) {
	if slack < endless/2 && capacity > 0 {
		n := int32(len(f.pipes))
		f.pipes = append(f.pipes, pipe{to, f.first[from], max(0, slack), capacity}, pipe{from, f.first[to], -max(0, slack), 0})
		f.first[from], f.first[to] = n, n+1
	}
}

// solve finds the delays for a timer's schedule, in which nothing can start earlier.
func (f *flow) solve(m *Timer, w *flat.Weights, stopped func() bool) {
	s, t := m.shop, m.t
	nodes, longest, tardiest := s.Ops+3, int32(s.Ops), int32(s.Ops+1)
	f.ground, f.delay, f.first, f.pipes = int32(s.Ops+2), flat.Resized(f.delay, nodes), filled(f.first, nodes), f.pipes[:0]
	f.distance, f.by = flat.Resized(f.distance, nodes), filled(f.by, nodes)
	makespan, worst := m.makespan(), int64(0)
	for j, due := range s.Due {
		worst = max(worst, t.End[s.Last(int32(j))]-due)
	}
	f.add(longest, f.ground, 0, w.Makespan)
	f.add(tardiest, f.ground, 0, w.MaxTardiness)
	for _, op := range m.order {
		for _, a := range m.arcsOf(op) {
			f.add(op, a.to, t.Start[a.to]-a.from, endless)
		}
		f.add(op, f.ground, m.startBy(op)-t.Start[op], endless)
		if j := s.Job[op]; op == s.Last(j) {
			early := s.Due[j] - t.End[op]
			f.add(op, longest, makespan-t.End[op], endless)
			f.add(op, tardiest, worst+early, endless)
			f.add(op, f.ground, s.DeadlineOf(j)-t.End[op], endless)
			f.add(op, f.ground, 0, w.FlowTime*s.Weight[j])
			f.add(op, f.ground, early, w.Tardiness*s.Weight[j]+m.saving(op, w))
			if m.punctual[j] && early >= 0 {
				f.add(op, f.ground, early, endless)
			}
		}
	}
	for _, op := range slices.Backward(m.order) {
		for left := m.saving(op, w); left > 0; left -= f.send(op, left) {
			if len(f.reached) > 200 && stopped() {
				return
			}
		}
	}
}

// saving returns what a tick's delay of op takes off the earliness.
func (m *Timer) saving(op int32, w *flat.Weights) int64 {
	s, j := m.shop, m.shop.Job[op]
	if op != s.Last(j) || s.Due[j] == flat.NoDue || m.t.End[op] >= s.Due[j] {
		return 0
	}
	return w.Earliness * s.Weight[j]
}

// send delays a source, with all that it pushes, until it has a tight path to the ground, and returns
// how much of a supply that path has taken. It is Dijkstra's algorithm on the slacks.
func (f *flow) send(source int32, supply int64) int64 {
	const origin = -2
	f.queue, f.reached = f.queue[:0], append(f.reached[:0], source)
	f.distance[source], f.by[source] = 0, origin
	for item := (heap.Item[int64]{ID: source}); item.ID != f.ground; item = f.queue.Pop() {
		v := item.ID
		for k := f.first[v]; k != nobody && item.Key == f.distance[v]; k = f.pipes[k].next {
			p := &f.pipes[k]
			distance := item.Key + p.slack + f.delay[p.to] - f.delay[v]
			if p.room == 0 || f.by[p.to] != nobody && distance >= f.distance[p.to] {
				continue
			}
			if f.by[p.to] == nobody {
				f.reached = append(f.reached, p.to)
			}
			f.distance[p.to], f.by[p.to] = distance, k
			f.queue.Push(distance, p.to)
		}
	}
	for v := f.ground; v != source; v = f.pipes[f.by[v]^1].to {
		supply = min(supply, f.pipes[f.by[v]].room)
	}
	for v := f.ground; v != source; v = f.pipes[f.by[v]^1].to {
		f.pipes[f.by[v]].room -= supply
		f.pipes[f.by[v]^1].room += supply
	}
	for _, v := range f.reached {
		f.delay[v] += max(0, f.distance[f.ground]-f.distance[v])
		f.by[v] = nobody
	}
	return supply
}
