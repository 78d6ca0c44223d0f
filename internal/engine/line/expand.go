package line

// block is how many jobs expand times at once.
const block = 16

// outlook is what expand reads and writes.
type outlook struct {
	rest, done          []float32 // by stage
	bounds, idles, sums []float32 // by job, in whole blocks
}

// expandGo puts each job in turn behind a front. It writes the lower bound that results, the sum of the
// stages' shares of idle time, and the sum of the new front:
//
//	start[k] = max(end[k-1], front[k] + setup[k]), and end[k] = start[k] + work[k]
//	bound = max(start[k] + rest[k]), idle = Σ (start[k] - done[k]) ÷ end[k], and sum = Σ end[k]
//
// Work and setups are laid out by block of jobs, then by stage, then by job. The front must be positive.
func expandGo(o *outlook, work, setups, front []float32) {
	for job := range o.bounds {
		var end, bound, idle, sum float32
		at := job/block*block*len(front) + job%block
		for k, free := range front {
			start := max(end, free+setups[at])
			end = start + work[at]
			bound = max(bound, start+o.rest[k])
			idle += (start - o.done[k]) / end
			sum += end
			at += block
		}
		o.bounds[job], o.idles[job], o.sums[job] = bound, idle, sum
	}
}
