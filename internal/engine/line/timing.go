package line

// A front holds, for each stage, when it is done with the jobs so far. In the mirror image it is
// their tail: the time from the start of the first of them until the end of the schedule.

// none stands for the job before the first and after the last.
const none = -1

// jobAt returns the job at a place of an order, or none.
func jobAt(order []int32, place int) int32 {
	if uint(place) >= uint(len(order)) {
		return none
	}
	return order[place]
}

func (l *Line) familyOf(job int32) int {
	if job == none {
		return 0
	}
	return int(l.family[job])
}

// setups returns the setup at each stage between two neighbours.
func (l *Line) setups(d *direction, before, job int32) []int64 {
	return d.setups[(l.familyOf(before)*l.families+l.familyOf(job))*l.stages:][:l.stages]
}

// row returns the i-th run of one value for each stage.
func (l *Line) row(values []int64, i int) []int64 { return values[i*l.stages:][:l.stages] }

// advance writes the front that follows when a job that is ready at some time is put behind another,
// and returns the job's end:
//
//	next[k] = max(next[k-1], front[k] + setup[k]) + work[k]
func (l *Line) advance(d *direction, next, front []int64, before, job int32, ready int64) int64 {
	work, end := l.row(d.work, int(job))[:len(front)], ready
	next = next[:len(front)]
	if l.families == 1 && !l.noWait {
		for k, free := range front {
			end = max(end, free) + work[k]
			next[k] = end
		}
		return end
	}
	setups := l.setups(d, before, job)[:len(front)]
	for k, free := range front {
		end = max(end, free+setups[k]) + work[k]
		next[k] = end
	}
	if l.noWait { // the job ends no later, and its earlier operations close up
		for k := len(next) - 1; k > 0; k-- {
			next[k-1] = next[k] - work[k]
		}
	}
	return end
}

// fronts times a whole order. Row i is the front after the first i jobs.
func (l *Line) fronts(order []int32) []int64 {
	fronts := make([]int64, (len(order)+1)*l.stages)
	copy(fronts, l.forward.free)
	for place, job := range order {
		l.advance(&l.forward, l.row(fronts, place+1), l.row(fronts, place), jobAt(order, place-1), job, l.ready[job])
	}
	return fronts
}

func (l *Line) makespan(order []int32) int64 { return l.row(l.fronts(order), len(order))[l.stages-1] }

// costOf returns a job's part of the sums in the cost.
func (l *Line) costOf(job int32, end int64) int64 {
	w, late := &l.weights, max(0, end-l.due[job])
	return l.shop.Weight[job] * (w.Tardiness*late + w.Tardy*min(late, 1) + w.FlowTime*(end-l.ready[job]))
}

// perTick returns about what a tick's delay of a late job costs.
func (l *Line) perTick() float64 {
	w, weight := &l.weights, 0.0
	for _, own := range l.shop.Weight {
		weight += float64(own) / float64(l.jobs)
	}
	return weight * (float64(w.Tardiness+w.FlowTime) + float64(w.Tardy)/(10*max(l.mean, 1)))
}
