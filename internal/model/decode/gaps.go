package decode

import "github.com/jobshop/jobshop/internal/model/flat"

// GapFilling puts each operation into the first idle gap that holds it.
func (d *Decoding) GapFilling() {
	d.clearQueues()
	s := d.Shop
	for _, op := range d.sequence() {
		mode, limit := s.ModeAt[op], s.ModeAt[op+1]
		if chosen := d.chosen(op); chosen >= 0 {
			mode, limit = chosen, chosen+1
		}
		best, modes := d.firstGap(op, s.Modes[mode]), int(limit-mode)
		for mode++; mode < limit; mode++ {
			if g := d.firstGap(op, s.Modes[mode]); g.end < best.end {
				best = g
			}
		}
		if d.hurried(modes * len(d.queues[best.machine])) {
			return
		}
		d.Put(op, best.machine, best.start, best.end)
		if best.end > best.start {
			queue := append(d.queues[best.machine], op)
			copy(queue[best.index+1:], queue[best.index:])
			queue[best.index], d.queues[best.machine] = op, queue
		}
	}
}

type gap struct {
	machine, index int32
	start, end     int64
}

func (d *Decoding) firstGap(op int32, mode flat.Mode) gap {
	s, m := d.Shop, mode.Machine
	ready, queue := d.Ready[s.Job[op]], d.queues[m]
	if mode.Duration == 0 {
		return gap{m, 0, ready, ready}
	}
	// No gap before an operation that starts too soon can hold this one.
	i := len(queue)
	for i > 0 && d.Start[queue[i-1]] >= ready+mode.Duration {
		i--
	}
	free, family := s.Free[m], s.LastFamily[m]
	for ; ; i++ {
		if i > 0 {
			free, family = d.End[queue[i-1]], s.Family[queue[i-1]]
		}
		if i < len(queue) && free+mode.Duration > d.Start[queue[i]] {
			continue
		}
		start, end := s.Place(op, mode, ready, free, family)
		if i == len(queue) || s.SetUp(queue[i], m, end, s.Family[op]) <= d.Start[queue[i]] {
			return gap{m, int32(i), start, end}
		}
	}
}
