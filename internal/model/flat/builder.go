package flat

// Builder fills a schedule one operation at a time, each job from first to last. Its zero value
// is ready for Reset, and it allocates nothing after its first use on a shop. It keeps the rules that
// are Buildable.
type Builder struct {
	*Times

	// By job.
	Next  []int32 // its first operation without a slot
	Ready []int64 // when that one may start
	Waits []int32 // how many jobs that it needs are incomplete

	// By machine.
	Free   []int64 // as a machine and as a helper
	Family []int32
	runs   []run

	// NotBefore, if set after Reset, holds each operation back until then.
	NotBefore []int64

	// Backfill, if set after Reset, lets work start on a capacity before work that was placed earlier.
	Backfill bool
	// Freed gains the operations whose turn comes, in a General shop. The caller may take them off.
	Freed []int32
	// Stuck is an operation for which the rules left no slot, or -1. The schedule is then not feasible.
	Stuck int32

	extended, general bool
	picker            picker
	precedence        precedence
	loads             []Steps // by capacity
	tries             int     // see mostTries
}

// Reset starts to fill t anew, and places the fixed operations.
func (b *Builder) Reset(t *Times) { b.ResetWithout(t, nil) }

// ResetWithout is Reset for a schedule that leaves some operations out. Unless absent is nil, the shop
// counts as General. It must hold all but one route of each job, and every job that waits for a declined one.
func (b *Builder) ResetWithout(t *Times, absent []bool) {
	s := t.Shop
	b.Times = t
	b.Next, b.Ready = append(b.Next[:0], s.Open...), append(b.Ready[:0], s.Ready...)
	b.Free, b.Family = append(b.Free[:0], s.Free...), append(b.Family[:0], s.LastFamily...)
	b.Waits = b.Waits[:0]
	for _, needs := range s.Needs {
		b.Waits = append(b.Waits, int32(len(needs)))
	}
	for _, f := range s.Fixed {
		t.Machine[f.Op], t.Start[f.Op], t.End[f.Op] = f.Machine, f.Start, f.End
		t.Dismiss(f.Op)
		t.SetHelpers(f.Op, f.With)
	}
	b.NotBefore, b.extended, b.runs = nil, s.Has.Extended() || absent != nil, b.runs[:0]
	for range s.Batch {
		b.runs = append(b.runs, run{room: -1})
	}
	b.general, b.Backfill, b.Freed, b.Stuck = s.Has.General() || absent != nil, false, b.Freed[:0], -1
	clear(t.Handovers)
	if b.general {
		b.precedence.reset(t, absent)
		b.resetLoads()
	}
}

// Resume takes up where another Builder stands, in O(jobs + machines). They then share their Times.
// It is not for a General shop.
func (b *Builder) Resume(from *Builder) {
	b.Times, b.NotBefore, b.extended = from.Times, from.NotBefore, from.extended
	b.Next, b.Ready, b.Waits = append(b.Next[:0], from.Next...), append(b.Ready[:0], from.Ready...), append(b.Waits[:0], from.Waits...)
	b.Free, b.Family, b.runs = append(b.Free[:0], from.Free...), append(b.Family[:0], from.Family...), append(b.runs[:0], from.runs...)
}

// Available reports whether the job has an operation that can be placed now.
func (b *Builder) Available(job int32) bool {
	return b.Next[job] < b.Shop.First[job+1] && b.Waits[job] == 0
}

// Try returns the slot that a job's next operation would get at the end of its mode's machine, with
// the helpers who end it soonest. It joins an oven's latest run if that leaves the run as it is.
func (b *Builder) Try(op, mode int32) (start, end int64) {
	if b.extended {
		return b.TryWith(op, mode, nil)
	}
	m := b.Shop.Modes[mode]
	return b.Shop.Place(op, m, b.ReadyFor(op), b.Free[m.Machine], b.Family[m.Machine])
}

// Soonest returns the mode in which Try ends first.
func (b *Builder) Soonest(op int32) int32 {
	best, limit := b.Shop.ModeAt[op], b.Shop.ModeAt[op+1]
	if best+1 == limit {
		return best
	}
	soonest := int64(MaxTime)
	for mode := best; mode < limit; mode++ {
		if _, end := b.Try(op, mode); end < soonest {
			best, soonest = mode, end
		}
	}
	return best
}

// SoonestOn is Soonest among the modes on one machine, or -1 if there is none.
func (b *Builder) SoonestOn(op int32, machine int) int32 {
	s := b.Shop
	best := s.ModeOn(op, machine)
	if best < 0 || !s.Has.Shared {
		return best
	}
	soonest := int64(MaxTime)
	for mode := best; mode < s.ModeAt[op+1]; mode++ {
		if int(s.Modes[mode].Machine) != machine {
			continue
		}
		if _, end := b.Try(op, mode); end < soonest {
			best, soonest = mode, end
		}
	}
	return best
}

// Append gives a job's next operation the slot that Try returns.
func (b *Builder) Append(op, mode int32) {
	if b.extended {
		b.AppendWith(op, mode, nil)
		return
	}
	start, end := b.Try(op, mode)
	b.Put(op, b.Shop.Modes[mode].Machine, start, end)
}

// Put gives a job's next operation a slot that the caller knows to be feasible. With
// Features.Extended, use Book.
func (b *Builder) Put(op, machine int32, start, end int64) {
	s := b.Shop
	b.Machine[op], b.Start[op], b.End[op] = machine, start, end
	if end > start && end > b.Free[machine] && !s.IsCapacity(machine) {
		b.Free[machine], b.Family[machine] = end, s.Family[op]
	}
	if b.general {
		b.advance(op)
		return
	}
	job := s.Job[op]
	b.Next[job], b.Ready[job] = op+1, end+s.Lag[op]
	if s.Has.Assembly && op == s.Last(job) {
		for _, next := range s.Feeds[job] {
			b.Ready[next] = max(b.Ready[next], b.Ready[job])
			b.Waits[next]--
		}
	}
}
