package decode

import "github.com/jobshop/jobshop/internal/model/flat"

// contender is an entry of the tournament that finds the machine with the soonest end.
type contender struct {
	end     int64
	machine int32
}

// GifflerThompson gives the machine with the soonest end to its preferred competitor, again and again.
func (d *Decoding) GifflerThompson(nonDelay float64) {
	d.clearQueues()
	d.Backfill = true
	d.soonest = d.soonest[:0]
	for range 2 * d.Shop.Machines {
		d.soonest = append(d.soonest, contender{end: flat.MaxTime})
	}
	for j, op := range d.Shop.Open {
		for ; op < d.Shop.First[j+1]; op++ {
			if d.HasTurn(op) {
				d.Freed = append(d.Freed, op)
			}
			if !d.Shop.Has.Parallel {
				break
			}
		}
	}
	for d.enqueueFreed(); d.soonest[1].end < flat.MaxTime; d.enqueueFreed() {
		m := d.soonest[1].machine
		queue := d.queues[m]
		if d.hurried(len(queue)) {
			return
		}
		if soonest := d.soonest[1].end; (d.Shop.Has.Helpers || d.Shop.Has.General()) && d.retime(m) != soonest {
			continue // its helpers or its material have gone elsewhere
		}
		i := d.winner(queue, d.soonest[1].end, nonDelay)
		op := queue[i]
		queue[i], d.queues[m] = queue[len(queue)-1], queue[:len(queue)-1]
		d.commit(op, m, d.Start[op], d.End[op])
		d.retime(m)
	}
}

// retime gives the operations that wait for a machine the slots that they would get now, and returns
// the soonest end.
func (d *Decoding) retime(machine int32) int64 {
	soonest := int64(flat.MaxTime)
	for _, op := range d.queues[machine] {
		d.Start[op], d.End[op] = d.try(op)
		soonest = min(soonest, d.End[op])
	}
	d.setSoonest(machine, soonest)
	return soonest
}

// try returns the slot of a waiting operation. If its mode has none, that is the last of all.
func (d *Decoding) try(op int32) (start, end int64) {
	start, end = d.Try(op, d.modes[op])
	return min(start, flat.MaxTime-2), min(end, flat.MaxTime-1)
}

// winner returns the index of the preferred operation in the conflict set. A waiting operation's
// Start and End hold the slot that it would get.
func (d *Decoding) winner(queue []int32, soonestEnd int64, nonDelay float64) int {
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

// commit places op, and notes the operations that can go on as a result.
func (d *Decoding) commit(op, machine int32, start, end int64) {
	j := d.Shop.Job[op]
	if d.Shop.Has.Extended() {
		d.Append(op, d.modes[op])
	} else {
		d.Put(op, machine, start, end)
	}
	switch {
	case d.Shop.Has.General(): // the builder has noted them
	case op < d.Shop.Last(j):
		d.Freed = append(d.Freed, op+1)
	default:
		for _, next := range d.Shop.Feeds[j] {
			if d.Waits[next] == 0 {
				d.Freed = append(d.Freed, d.Next[next])
			}
		}
	}
}

// enqueueFreed sends each operation whose turn has come to its machine.
func (d *Decoding) enqueueFreed() {
	for len(d.Freed) > 0 {
		op := d.Freed[len(d.Freed)-1]
		d.Freed = d.Freed[:len(d.Freed)-1]
		d.modes[op] = d.mode(op)
		m := d.Shop.Modes[d.modes[op]].Machine
		start, end := d.try(op)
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

func (d *Decoding) setSoonest(machine int32, end int64) {
	i, best := d.Shop.Machines+int(machine), contender{end, machine}
	for d.soonest[i] = best; i > 1; i /= 2 {
		if rival := d.soonest[i^1]; rival.end < best.end {
			best = rival
		}
		d.soonest[i/2] = best
	}
}
