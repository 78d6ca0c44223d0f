package mesh

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// findFlows gives each task the cost of a tick's delay, given the tasks by rising key. A flow goes
// on to whatever its task waits for.
func (t *trial) findFlows(order []int32) {
	for _, v := range order {
		n := &t.tasks[v]
		n.flow, n.queued = t.pull, 0
		if own := &t.ties[n.ties]; n.next == 0 {
			if own.terms.Counts {
				n.flow += t.Slope(&own.terms, n.end)
			}
			for i := range own.tolls {
				n.flow += own.tolls[i].slopeAt(n.end)
			}
		}
		if t.shop.LatestOf(n.op) != flat.NoLimit {
			n.flow += t.Pressure.Slope(anneal.LatestOf(t.shop, &t.weights, n.op), n.start)
		}
	}
	for m := range t.gates {
		last := t.seats[tail(int32(m))].prev
		t.pass(last, t.gates[m].slopeAt(t.seats[last].free))
	}
	for _, v := range slices.Backward(order) {
		if t.tasks[v].lead == v {
			t.passOn(v)
		}
	}
}

// pass adds to the flow of a seat's task, or of the lead of its run.
func (t *trial) pass(s int32, flow float64) {
	own := &t.tasks[t.seats[s].task]
	n := &t.tasks[own.lead]
	if n.flow += flow; own.seat == s {
		n.queued += flow
	}
}

// passOn shares the flow of a task, or of the run that it leads, among all that it waits for.
func (t *trial) passOn(v int32) {
	n := &t.tasks[v]
	n.ready, _ = t.readyOf(n)
	for w := t.mate(v); w != 0; w = t.mate(w) {
		ready, _ := t.readyOf(&t.tasks[w])
		n.ready, n.flow = max(n.ready, ready), n.flow+t.tasks[w].flow
	}
	if n.flow == 0 {
		return
	}
	var seatRoom, taskRoom [8]int32
	seats, tasks := seatRoom[:0], taskRoom[:0]
	for s := n.seat; s < n.seat+n.seated; s++ {
		if t.waitsAt(n, s) {
			seats = append(seats, t.seats[s].prev)
		}
	}
	for w := v; w != 0; w = t.mate(w) {
		member := &t.tasks[w]
		if ready, whole := t.readyOf(member); member.prev != 0 && (ready == n.from || whole > n.from && n.start > n.from) {
			tasks = append(tasks, member.prev)
		}
		for _, u := range t.ties[member.ties].needs {
			if t.tasks[u].handed == n.from {
				tasks = append(tasks, u)
			}
		}
	}
	share := n.flow / float64(max(1, len(seats)+len(tasks)))
	for _, s := range seats {
		t.pass(s, share)
	}
	for _, u := range tasks {
		t.tasks[u].flow += share
	}
}

// waitsAt reports whether a task waits for the seat before one of its own.
func (t *trial) waitsAt(n *task, s int32) bool {
	free := t.seats[t.seats[s].prev].free
	if s != n.seat || n.setup == 0 {
		return free == n.from
	}
	return free+n.setup == n.from || free < n.open.Start && t.shop.Calendar[t.with[s]].Add(free, n.setup) == n.from
}
