package why

// arrival is the latest of some operations that another waits for, or -1, and the start that it allows.
type arrival struct {
	op int32
	at int64
}

// arrivals returns what op waits for longest in its own job, and in others.
func (s *Schedule) arrivals(op int32) (own, part arrival) {
	t, f := s.t, s.t.Shop
	own, part = arrival{-1, -1}, arrival{-1, -1}
	before := t.Previous(op)
	waitFor := func(other int32) {
		if other < 0 || !t.Present(other) {
			return
		}
		next := arrival{other, t.End[other] + f.Lag[other] + f.TravelTime(t.Machine[other], t.Machine[op])}
		latest := &part
		if f.Job[other] == f.Job[op] {
			latest = &own
		}
		if next.at > latest.at {
			*latest = next
		}
	}
	waitFor(before)
	for _, other := range f.LinksOf(op) {
		waitFor(other)
	}
	if before >= 0 {
		return own, part
	}
	for _, job := range f.Parts[f.Job[op]] {
		for end := f.First[job]; end < f.First[job+1]; end++ {
			if t.Present(end) && t.Next(end) < 0 {
				waitFor(end)
			}
		}
	}
	return own, part
}

// ready returns when op's job and its parts let it start.
func (s *Schedule) ready(op int32) int64 {
	own, part := s.arrivals(op)
	return max(own.at, part.at, s.t.Shop.EarliestOf(op))
}
