package why

// last returns the operation that completes a job.
func (s *Schedule) last(job int32) int32 { return s.t.Shop.Last(job) }

// before returns the operation of op's own job that op waits for longest, or -1.
func (s *Schedule) before(op int32) int32 {
	if f := s.t.Shop; op > f.First[f.Job[op]] {
		return op - 1
	}
	return -1
}

// delay returns the least time from the end of one operation to the start of one that waits for it.
func (s *Schedule) delay(from, _ int32) int64 { return s.t.Shop.Lag[from] }

// lastPart returns the operation of another job that op waits for longest, and until when, or -1.
func (s *Schedule) lastPart(op int32) (part int32, ready int64) {
	part = -1
	if s.before(op) >= 0 {
		return part, 0
	}
	for _, job := range s.shop.After[s.t.Shop.Job[op]] {
		last := s.last(int32(job))
		if at := s.t.End[last] + s.delay(last, op); at > ready {
			part, ready = last, at
		}
	}
	return part, ready
}

// arrives returns when op's job and its parts let it start.
func (s *Schedule) arrives(op int32) int64 {
	_, ready := s.lastPart(op)
	if before := s.before(op); before >= 0 {
		ready = max(ready, s.t.End[before]+s.delay(before, op))
	}
	return max(ready, s.t.Shop.EarliestOf(op))
}

// leaves returns when op frees its machine.
func (s *Schedule) leaves(op int32) int64 {
	if s.t.Shop.Blocks(op) {
		return max(s.t.End[op], s.t.Start[op+1])
	}
	return s.t.End[op]
}
