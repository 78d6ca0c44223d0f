package flat

// Weights is an objective: what one tick costs, or for Tardy one unit of job weight, or for Moved
// one operation.
type Weights struct {
	Makespan, Tardiness, Tardy, MaxTardiness, FlowTime, Setup, Moved, Price, Earliness int64
	// Declined is the cost of each tick of the declined jobs' penalties. It is 0 in a shop without any.
	Declined int64
	// Fine is the cost of each tick of Weights.Excess. It is no part of a run's objective: searches set it
	// to rank the schedules that break hard limits.
	Fine int64
	// Custom, if not nil, is the caller's own cost of a whole schedule. It may be negative, and is
	// at most MaxCustom either way. Any goroutine may call it.
	Custom func(*Times) int64
	// Faults, if not nil, returns the breaches of the caller's own hard rules, each by at least 1. One that
	// names no operation has Op -1. They add to a schedule's excess, not to its cost, so a bound that
	// ignores them stays true. Any goroutine may call it.
	Faults func(*Times) []Breach

	// First and Then are nil unless the objective has ranks. The weights above are then their sum,
	// Scale × First + Then, and are all that a search needs. Then may have ranks of its own.
	// Scale is above every cost of Then, unless an int64 has no room for that.
	First, Then *Weights
	Scale       int64
}

// MaxCustom limits the caller's own cost, and with it all the others, so that their sum stays
// below MaxTime.
const MaxCustom = MaxTime / 2

// NoBound is below every cost.
const NoBound = -MaxTime

// Opaque reports whether a function of the caller's has a say. It needs the whole schedule, and holding
// any operation back may pay.
func (w *Weights) Opaque() bool { return w.Custom != nil || w.Faults != nil }

// OnlyMakespan reports whether nothing but the makespan counts.
func (w Weights) OnlyMakespan() bool {
	return w.Tardiness|w.Tardy|w.MaxTardiness|w.FlowTime|w.Setup|w.Moved|w.Price|w.Earliness|w.Declined == 0 && !w.Opaque()
}

// Cost returns the cost of a schedule in which each job's last operation op completes it at end[op], and
// whose setups take the given time in all. It leaves out Moved, Price and Custom.
func (w Weights) Cost(s *Shop, end []int64, setup int64) int64 {
	return w.OfJobs(&Times{Shop: s, End: end}) + w.Setup*setup
}

// OfJobs returns the part of a schedule's cost that follows from when its jobs are complete, and from
// which are declined.
func (w *Weights) OfJobs(t *Times) int64 {
	var makespan, tardiness, tardy, worst, flow, early, penalties int64
	s := t.Shop
	varied := t.Machine != nil && (s.Has.Branches() || s.Has.Penalties)
	for j, next := range s.First[1:] {
		last := next - 1
		if varied {
			last = t.Ending(int32(j))
		}
		if last < 0 {
			penalties += s.PenaltyOf(int32(j))
			continue
		}
		done, weight := t.End[last], s.Weight[j]
		late := max(0, done-s.Due[j])
		makespan, worst = max(makespan, done), max(worst, late)
		tardiness += weight * late
		tardy += weight * min(late, 1)
		flow += weight * (done - s.Release[j])
		if w.Earliness != 0 && s.Due[j] != NoDue {
			early += weight * max(0, s.Due[j]-done)
		}
	}
	cost := w.Makespan*makespan + w.Tardiness*tardiness + w.Tardy*tardy + w.MaxTardiness*worst
	return cost + w.FlowTime*flow + w.Earliness*early + w.Declined*penalties
}

// LastDue returns the latest due date, or 0.
func (s *Shop) LastDue() (last int64) {
	for _, due := range s.Due {
		if due != NoDue {
			last = max(last, due)
		}
	}
	return last
}

// Of returns the cost of a schedule. It allocates only when Setup, Moved or Custom counts.
func (w Weights) Of(t *Times) int64 {
	var setup int64
	if w.Setup != 0 && t.Shop.Has.Setups {
		for op, d := range t.SetupTimes() {
			if !t.Shop.IsFixed(int32(op)) {
				setup += d
			}
		}
	}
	cost := w.OfJobs(t) + w.Setup*setup
	if w.Moved != 0 {
		cost += w.Moved * int64(len(t.Moved(t.Shop.Was, t.Shop.History.records())))
	}
	if w.Price != 0 && t.Shop.Has.Prices {
		for op := range int32(t.Shop.Ops) {
			if mode := t.ModeOf(op); mode >= 0 {
				cost += w.Price * t.Shop.Price[mode]
			}
		}
	}
	if w.Custom != nil {
		cost += w.Custom(t)
	}
	if w.Fine != 0 {
		cost = w.Fined(cost, w.Excess(t))
	}
	return cost
}
