package line

// The tuning values. A cell is one job timed at one stage, which takes about a nanosecond.
const (
	// Which shops are lines.
	leastJobs   = 8       // fewer are left to searches that can prove their result
	leastVisits = 0.8     // of all pairs of job and stage, the share that are operations
	mostJobs    = 4000    // for the makespan; a step reads the whole order, and windows do better past this
	mostSetups  = 1 << 23 // entries in a table of setups

	// The budget.
	saturation = 4.0  // times the jobs to the fourth power: the steps after which a search gains little
	shareTour  = 0.95 // of the budget, without waits, where no job can pass another
	shareExact = 0.8  // where the line is the whole truth about the shop
	shareRough = 0.3  // where it leaves out shifts, lags or skipped stages
	shareBeam  = 0.8  // of the line's share, at most, for beam search

	// Beam search.
	beamGrowth = 6.0     // from one pass's width to the next
	beamBytes  = 1 << 26 // for the nodes of all searches together

	// Iterated greedy.
	greedyRemoved     = 4    // jobs
	greedyTemperature = 0.04 // in mean durations

	// Annealing. The temperatures are in what it costs to delay a job by a mean duration.
	annealHot, annealCold = 3.0, 0.3
	annealReach           = 40  // places, at most, between the two ends of a move
	annealSwaps           = 0.5 // of the moves; the others shift one job
	annealRecovery        = 0.5 // the share of a machine's lead that each later job is expected to gain

	// The tour.
	tourNeighbours  = 10
	tourSegment     = 30   // jobs, at most, in each piece that a kick moves
	tourTemperature = 0.15 // in mean durations
)

// beamIdleWeights holds what idle time counts against the bound, for each pair of beam searches.
var beamIdleWeights = [...]float32{1, 0.5, 2, 0.25}
