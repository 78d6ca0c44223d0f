package decode

// GapFilling puts each operation into the first idle gap that holds it. Helpers, setters and ovens serve
// in the order of the entries, so work that involves them goes last on its machine. A capacity takes work
// wherever it fits.
func (d *Decoding) GapFilling() {
	d.clearQueues()
	s := d.Shop
	d.Backfill = true
	for op := range d.turns {
		mode, limit := s.ModeAt[op], s.ModeAt[op+1]
		if chosen := d.chosen(op); chosen >= 0 {
			mode, limit = chosen, chosen+1
		}
		best, modes := d.firstGap(op, mode), int(limit-mode)
		for mode++; mode < limit; mode++ {
			if g := d.firstGap(op, mode); g.end < best.end {
				best = g
			}
		}
		if d.hurried(modes * len(d.queues[best.machine])) {
			return
		}
		switch {
		case !s.Has.Extended():
			d.Put(op, best.machine, best.start, best.end)
		case d.goesLast(best.mode):
			d.Append(op, best.mode)
		default:
			d.Book(op, best.mode, best.start, best.end, nil)
		}
		if best.end > best.start {
			queue := append(d.queues[best.machine], op)
			copy(queue[best.index+1:], queue[best.index:])
			queue[best.index], d.queues[best.machine] = op, queue
		}
	}
}

type gap struct {
	mode, machine, index int32
	start, end           int64
}

func (d *Decoding) goesLast(mode int32) bool {
	s := d.Shop
	m := s.Modes[mode]
	return m.Duration == 0 || s.IsOven(m.Machine) || s.IsCapacity(m.Machine) || len(s.NeedsOf(mode)) > 0 ||
		s.Helps != nil && s.Helps[m.Machine] || s.Has.Setters && s.Setters[m.Machine] != nil
}

func (d *Decoding) firstGap(op, number int32) gap {
	s, mode := d.Shop, d.Shop.Modes[number]
	m := mode.Machine
	ready, queue := d.ReadyOn(op, m), d.queues[m]
	if d.goesLast(number) {
		start, end := d.Try(op, number)
		return gap{number, m, int32(len(queue)), start, end}
	}
	if whole := d.WholeOn(op, m); whole > 0 {
		ready, _, _ = s.PlaceWith(op, number, nil, ready, whole)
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
			return gap{number, m, int32(i), start, end}
		}
	}
}
