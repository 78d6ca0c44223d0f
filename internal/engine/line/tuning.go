package line

// The tuning values. Lengths of time are in mean durations of an operation.
const (
	// Which shops are lines.
	leastJobs    = 8       // fewer are left to searches that can prove their result
	leastVisits  = 0.8     // of all pairs of job and stage, the share that are operations
	mostJobs     = 4000    // for the makespan; a step reads the whole order
	mostSetups   = 1 << 23 // entries in a table of setups
	mostAssigned = 600     // jobs, for the beam search of a sum, whose prices take cubic time

	// The budget.
	saturation   = 4.0  // times jobs⁴, or jobs³ for a tour: the steps after which a search gains little
	shareNoWait  = 0.95 // of the budget, without waits, where no job can pass another
	shareExact   = 0.7  // where the line is the whole truth about the shop
	shareRough   = 0.3  // where it leaves out shifts, lags or skipped stages
	shareBeam    = 0.6  // of the line's share, for beam search while its passes gain
	shareProbing = 0.15 // and while they do not

	// Beam search.
	beamGrowth = 5.0     // from one pass's width to the next
	beamBytes  = 1 << 26 // for the nodes of all searches together
	beamWarmup = 2.0     // times jobs²: the steps of annealing that give prices their first order
	beamMargin = 2.0     // a job that ends this near to its due date counts as partly late

	// Iterated greedy.
	greedyRemoved     = 4 // jobs
	greedyTemperature = 0.04

	// Annealing. The temperatures are in what it costs to delay a late job by a mean duration.
	annealCold            = 0.3
	annealNear, annealFar = 20, 400 // places, at most, between the ends of a move; each for half of the moves
	annealSwaps           = 0.3     // of the moves; the others shift one job
	annealDraws           = 4       // at most, to find a job that is late
	annealSlack           = 5.0     // or is this near to it
	annealStale           = 4       // moves kept, between two updates of the pressures

	// The tour.
	tourNeighbours  = 20 // the successors that a city tries
	tourSegment     = 30 // jobs, at most, in each piece that a kick moves
	tourTemperature = 0.15
)

// Searches side by side take these in turn.
var (
	annealHot       = [...]float64{3.5, 1.4}           // the cooler start keeps more of a beam's order
	beamIdleWeights = [...]float32{0.2, 0.04, 1, 0.01} // what idle time counts against the bound
	beamPressures   = [...]float64{1, 0.7, 1.4}        // factors on the pressure
)
