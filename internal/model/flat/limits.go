package flat

// Blocks reports whether op keeps its machine until its job's next operation starts.
func (s *Shop) Blocks(op int32) bool { return s.Blocking != nil && s.Blocking[op] }

// Keeps reports whether op keeps its machine until its job's next operation ends.
func (s *Shop) Keeps(op int32) bool { return s.Keep != nil && s.Keep[op] }

// WaitAfter returns how long op's job may wait after it, or NoLimit.
func (s *Shop) WaitAfter(op int32) int64 { return limitAt(s.MaxWait, op) }

// DeadlineOf returns when a job must be complete, or NoLimit.
func (s *Shop) DeadlineOf(job int32) int64 { return limitAt(s.Deadline, job) }

// LatestOf returns the latest start of op, or NoLimit.
func (s *Shop) LatestOf(op int32) int64 { return limitAt(s.Latest, op) }

// EarliestOf returns a time before which an unfixed operation cannot start in any schedule.
func (s *Shop) EarliestOf(op int32) int64 {
	if s.Earliest == nil {
		return s.Ready[s.Job[op]]
	}
	return max(s.Ready[s.Job[op]], s.Earliest[op])
}

// WaitEnds returns when the longest wait after a fixed operation is over for op, or NoLimit.
func (t *Times) WaitEnds(op int32) int64 {
	s := t.Shop
	if job := s.Job[op]; op != s.Open[job] || op == s.First[job] {
		return NoLimit
	}
	return min(t.End[op-1]+s.WaitAfter(op-1), NoLimit)
}

func limitAt(limits []int64, i int32) int64 {
	if limits == nil {
		return NoLimit
	}
	return limits[i]
}

// Couples reports whether an operation can hold back work that comes before it in a plan's order,
// so that an order may have no timing.
func (f *Features) Couples() bool { return f.MaxWait || f.Blocking || f.Keep }

// WithFine returns the weights with a Fine that outweighs any other cost of the shop, as far as
// costs have room for that. A shop without hard limits gets none.
func (w Weights) WithFine(s *Shop) Weights {
	if !s.Has.Limits() && w.Faults == nil {
		return w
	}
	var weights, overdue float64
	for j, weight := range s.Weight {
		weights, overdue = weights+float64(weight), max(overdue, -float64(s.Due[j]))
	}
	span := float64(s.Horizon) + overdue + float64(s.LastDue())
	byTime := float64(w.Makespan+w.MaxTardiness+w.Setup) + float64(weights*float64(w.Tardiness+w.FlowTime+w.Earliness))
	most := float64(byTime*span) + float64(weights*float64(w.Tardy)) + float64(float64(s.Ops)*float64(w.Moved)) + float64(float64(w.Price)*float64(s.Dearest))
	most += float64(float64(w.Declined) * float64(s.AllPenalties))
	if w.Custom != nil {
		most += MaxCustom
	}
	w.Fine = int64(max(1, min(most+1, MaxTime/2/(float64(s.Jobs)*span))))
	return w
}

// LatestHold returns until when a search may hold an operation back. The shop's own rules and costs gain
// nothing after its horizon and its last due date, but the caller's rules may ask for any time at which
// the cost cannot overflow.
func (w *Weights) LatestHold(s *Shop) int64 {
	latest := s.Horizon + s.LastDue()
	if w.Faults == nil {
		return latest
	}
	perTick := float64(w.Makespan+w.MaxTardiness) + 1
	for _, weight := range s.Weight {
		perTick += float64(float64(weight) * float64(1+w.Tardiness+w.FlowTime))
	}
	return max(latest, int64(MaxCustom/4/perTick)-s.Horizon)
}

// Fined returns a cost plus the fine for an excess over the hard limits. It stays below MaxTime.
func (w Weights) Fined(cost, excess int64) int64 {
	if excess == 0 || w.Fine == 0 {
		return cost
	}
	return min(cost+w.Fine*min(excess, MaxTime/w.Fine), MaxTime-1)
}
