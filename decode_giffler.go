package jobshop

import "github.com/jobshop/jobshop/internal/flat"

// GifflerThompson is the decoder of Giffler and Thompson (1960). It finds the operation that could
// end first, and gives that machine to whichever competitor for it comes first in Order. So Order
// is a list of preferences, and only its order among the operations of one machine matters.
// It takes O(N·(Q + log M)), with Q operations waiting at each of M machines.
type GifflerThompson struct {
	_ extensible

	// NonDelay, from 0 to 1, narrows the competitors. At 0, the default, all that could start
	// before that first end compete, and the schedule is active. At 1 only those that could start
	// earliest do, and no machine idles while work waits for it.
	NonDelay float64
}

// contender is an entry of the tournament that finds the machine with the soonest end.
type contender struct {
	end     int64
	machine int32
}

// Decode implements [Decoder].
func (g GifflerThompson) Decode(dst *Timetable, e Encoding) error {
	if !(g.NonDelay >= 0 && g.NonDelay <= 1) {
		return invalidf("NonDelay is %v, and must be from 0 to 1", g.NonDelay)
	}
	d, err := dst.startDecoding(e)
	if err != nil {
		return err
	}
	d.clearQueues()
	d.soonest = d.soonest[:0]
	for range 2 * d.Shop.Machines {
		d.soonest = append(d.soonest, contender{end: flat.MaxTime})
	}
	for j, needs := range d.Shop.Needs {
		if len(needs) == 0 {
			d.freed = append(d.freed, int32(j))
		}
	}
	for d.enqueueFreed(e.Machines); d.soonest[1].end < flat.MaxTime; d.enqueueFreed(e.Machines) {
		m := d.soonest[1].machine
		queue := d.queues[m]
		i := d.winner(queue, d.soonest[1].end, g.NonDelay)
		op := queue[i]
		queue[i], d.queues[m] = queue[len(queue)-1], queue[:len(queue)-1]
		d.commit(op, m, d.Start[op], d.End[op])
		soonest := int64(flat.MaxTime)
		for _, other := range d.queues[m] {
			d.Start[other], d.End[other] = d.Try(other, d.modes[d.Shop.Job[other]])
			soonest = min(soonest, d.End[other])
		}
		d.setSoonest(m, soonest)
	}
	return nil
}

// winner returns the index of the preferred operation in the conflict set. A waiting operation's
// Start and End hold the slot that it would get.
func (d *decoding) winner(queue []int32, soonestEnd int64, nonDelay float64) int {
	latest := soonestEnd - 1
	if nonDelay > 0 {
		earliest := latest
		for _, op := range queue {
			earliest = min(earliest, d.Start[op])
		}
		latest = earliest + int64((1-nonDelay)*float64(latest-earliest))
	}
	best := -1
	for i, op := range queue {
		if d.Start[op] <= latest && (best < 0 || d.rank[op] < d.rank[queue[best]]) {
			best = i
		}
	}
	return best
}

// commit places op, and notes the jobs that can go on as a result.
func (d *decoding) commit(op, machine int32, start, end int64) {
	d.Put(op, machine, start, end)
	j := d.Shop.Job[op]
	if op < d.Shop.Last(j) {
		d.freed = append(d.freed, j)
		return
	}
	for _, next := range d.Shop.Feeds[j] {
		if d.Waits[next] == 0 {
			d.freed = append(d.freed, next)
		}
	}
}

// enqueueFreed sends each freed job's next operation to its machine.
func (d *decoding) enqueueFreed(machines []int) {
	for len(d.freed) > 0 {
		j := d.freed[len(d.freed)-1]
		if d.freed = d.freed[:len(d.freed)-1]; !d.Available(j) {
			continue
		}
		op := d.Next[j]
		d.modes[j] = d.mode(op, machines)
		m := d.Shop.Modes[d.modes[j]].Machine
		start, end := d.Try(op, d.modes[j])
		if start == end {
			d.commit(op, m, start, end)
			continue
		}
		d.queues[m], d.Start[op], d.End[op] = append(d.queues[m], op), start, end
		if end < d.soonest[d.Shop.Machines+int(m)].end {
			d.setSoonest(m, end)
		}
	}
}

func (d *decoding) setSoonest(machine int32, end int64) {
	i, best := d.Shop.Machines+int(machine), contender{end, machine}
	for d.soonest[i] = best; i > 1; i /= 2 {
		if rival := d.soonest[i^1]; rival.end < best.end {
			best = rival
		}
		d.soonest[i/2] = best
	}
}
