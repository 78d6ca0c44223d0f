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

// makespan times a whole order.
func (l *Line) makespan(order []int32) (end int64) {
	front := append([]int64(nil), l.forward.free...)
	for place, job := range order {
		end = l.advance(&l.forward, front, front, jobAt(order, place-1), job, l.ready[job])
	}
	return end
}
