package flat

// Weights is an objective: what one tick, or for Tardy one unit of job weight, costs.
type Weights struct {
	Makespan, Tardiness, Tardy, MaxTardiness, FlowTime, Setup int64
}

// InTicks turns an objective as callers give it into one that prices ticks: each tardy job counts
// as one unit of so many ticks, and no weight at all means the makespan.
func (w Weights) InTicks(ticks int64) Weights {
	if w.Tardy *= ticks; w == (Weights{}) {
		w.Makespan = 1
	}
	return w
}

// OnlyMakespan reports whether nothing but the makespan counts.
func (w Weights) OnlyMakespan() bool { return w == Weights{Makespan: w.Makespan} }

// Cost returns the cost of a schedule in which each job's last operation op ends at end[op], and
// whose setups take the given time in all.
func (w Weights) Cost(s *Shop, end []int64, setup int64) int64 {
	var makespan, tardiness, tardy, worst, flow int64
	for j, next := range s.First[1:] {
		done, weight := end[next-1], s.Weight[j]
		late := max(0, done-s.Due[j])
		makespan, worst = max(makespan, done), max(worst, late)
		tardiness += weight * late
		tardy += weight * min(late, 1)
		flow += weight * (done - s.Release[j])
	}
	return w.Makespan*makespan + w.Tardiness*tardiness + w.Tardy*tardy + w.MaxTardiness*worst + w.FlowTime*flow + w.Setup*setup
}

// Of returns the cost of a schedule. It allocates only when setup time counts.
func (w Weights) Of(t *Times) int64 {
	var setup int64
	if w.Setup != 0 && t.Shop.Has.Setups {
		for _, d := range t.SetupTimes() {
			setup += d
		}
	}
	return w.Cost(t.Shop, t.End, setup)
}
