package flat

// Builder fills a schedule one operation at a time, each job from first to last. Its zero value
// is ready for Reset, and it allocates nothing after its first use on a shop.
type Builder struct {
	*Times

	// By job.
	Next  []int32 // its first operation without a slot
	Ready []int64 // when that one may start
	Waits []int32 // how many jobs that it needs are incomplete

	// By machine.
	Free   []int64
	Family []int32
}

// Reset starts to fill t anew, and places the fixed operations.
func (b *Builder) Reset(t *Times) {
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
	}
}

// Available reports whether the job has an operation that can be placed now.
func (b *Builder) Available(job int32) bool {
	return b.Next[job] < b.Shop.First[job+1] && b.Waits[job] == 0
}

// Try returns the slot that a job's next operation would get at the end of its mode's machine.
func (b *Builder) Try(op, mode int32) (start, end int64) {
	m := b.Shop.Modes[mode]
	return b.Shop.Place(op, m, b.Ready[b.Shop.Job[op]], b.Free[m.Machine], b.Family[m.Machine])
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

// Append gives a job's next operation the slot that Try returns.
func (b *Builder) Append(op, mode int32) {
	start, end := b.Try(op, mode)
	b.Put(op, b.Shop.Modes[mode].Machine, start, end)
}

// Put gives a job's next operation a slot that the caller knows to be feasible.
func (b *Builder) Put(op, machine int32, start, end int64) {
	s := b.Shop
	b.Machine[op], b.Start[op], b.End[op] = machine, start, end
	if end > start && end > b.Free[machine] {
		b.Free[machine], b.Family[machine] = end, s.Family[op]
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
