package line

// block is how many jobs expand times at once.
const block = 16

// expandGo puts each job in turn behind a front. It writes the lower bound that results, and the sum of the
// stages' shares of idle time:
//
//	start[k] = max(end[k-1], front[k] + setup[k]), and end[k] = start[k] + work[k]
//	bound = max(start[k] + rest[k]), and idle = Σ (start[k] - done[k]) ÷ end[k]
//
// Work and setups are laid out by block of jobs, then by stage, then by job.
func expandGo(bounds, idles, work, setups, front, done, rest []float32) {
	for job := range bounds {
		var end, bound, idle float32
		at := job/block*block*len(front) + job%block
		for k, free := range front {
			start := max(end, free+setups[at])
			end = start + work[at]
			bound = max(bound, start+rest[k])
			idle += (start - done[k]) / end
			at += block
		}
		bounds[job], idles[job] = bound, idle
	}
}
