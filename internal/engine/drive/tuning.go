package drive

import "github.com/jobshop/jobshop/internal/engine/general"

// Effort is counted in visits to nodes.
const (
	// RoundEffort is that of an iteration of the rivals, all together.
	RoundEffort = general.EffortPerSecond / 100
	// EffortPerMove is about that of a move by prices.
	EffortPerMove = 200
)

// Tuning values. Shares are of the budget unless they say otherwise.
const (
	firstCooling = 20_000 // effort for each operation, in a run without a budget

	// Of the rivals.
	leastMelting = 2000    // effort for each operation, below which a cooling is brief
	mostBounded  = 3000    // operations, beyond which moves under latest starts are too few to do better than those by prices
	mostWhole    = 100_000 // operations that they take where windows would do worse
	culls        = 8       // times that they are compared
	firstGap     = 0.05    // of the cost, by which one must lag at first to give way

	// Of the windows, in operations.
	leastWindow, mostWindow = 300, 2000
	windowPerMachine        = 15
	brittleWindow           = 200  // a move reaches far there
	routedWindow            = 3000 // a job changes its route only where a window holds all of it
	sweepDepth              = 300  // effort for each operation in a sweep, at most
	fewestSweeps            = 20
	brittleChill            = 0.3 // of the usual share of moves uphill

	// Of the rolling horizon.
	rollSearching, rollDispatching = 0.4, 0.3
	rollEnds                       = 0.9 // by which it is given up
	rollOverlap                    = 0.3 // of a window
	rollTries                      = 16  // at dispatching the rest, for each rollout at most
	rollSpread                     = 0.3 // by which a try varies the blend

	// Of the search for limits in time. After a crowded start more must be rebuilt, the sweeps cool early, and a
	// repair may have all the rest. Otherwise limits that are missed so late are likely to be out of reach.
	crowdedCools             = 0.7
	crowdedHeat              = 1 // times the usual share of moves uphill at first
	crowdedChill             = 0.35
	repairBegins, repairEnds = 0.85, 0.92
	repairUphill             = 0.001
)
