package crew

// Tuning values. Times are in mean durations.
const (
	// The cooling.
	cold         = 0.002 // the temperature at the end of a round
	warmth       = 0.002 // how much higher it is at first
	loadedWarmth = 0.02  // the same with capacities or stocks
	packedWarmth = 0.04  // and in a shop that is Packed
	longestRound = 300   // moves for each operation

	// The energy.
	halving   = 0.25 // a path that is shorter by so much counts half
	sharpness = 0.4  // the share that is the makespan itself

	// The window.
	leastWidth      = 1.4 // in operations that run at once
	moreWidth       = 2.0 // at most
	narrowest       = 3   // the fewest operations that count as running at once
	packedNarrowest = 15  // the same in a shop that is Packed, where work from far away may fit a gap
	widest          = 40  // the most that do
	mostTries       = 5   // moves before it slides on

	// How the rest of a window follows a move.
	fillShare     = 0.95 // of the moves in a shop that is Packed, after which work fills the gaps
	fillAhead     = 48   // entries among which that work is sought
	usualOverlap  = 0.5  // by which it may outlast a gap
	dispatchShare = 0.7  // of the other moves, after which the window is dispatched
	mostIdle      = 0.25 // for which dispatching lets a helper wait
	chooseShare   = 0.7  // of the moves where modes share a machine, after which delayed work chooses again
	mostThrift    = 2.0  // how much a longer mode then counts, beyond ending later

	// The tabu search.
	relaxedShare = 0.25 // of a round
	ample        = 0.9  // the share of the bound at which it has done enough
	firstIdle    = 0.6  // for which a helper may wait when helpers are fitted into its schedule
)

// The limits of what a Staff lists.
const (
	mostTeams = 64 // for one mode
	mostWays  = 500_000
	mostLinks = 1_000_000
	mostUnits = 2000      // of all capacities and stocks
	mostUndo  = 5_000_000 // operations times those units
)
