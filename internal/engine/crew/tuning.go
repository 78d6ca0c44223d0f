package crew

// Times are in mean durations.
const (
	halving   = 0.25  // a path that is shorter by so much counts half in the energy
	sharpness = 0.4   // the share of the energy that is the makespan itself
	cold      = 0.002 // the temperature at the end of a round
	warmth    = 0.002 // how much higher it is at first

	leastWidth = 1.4 // of a window, in operations that run at once
	moreWidth  = 2.0 // at most
	mostTries  = 5   // moves before the window slides on

	dispatchShare = 0.7  // of the moves, after which the window is dispatched
	mostIdle      = 0.25 // for which dispatching lets a helper wait
	firstIdle     = 0.6  // the same when it fits helpers into the tabu search's schedule

	relaxedShare = 0.25 // of a round, which the tabu search gets
	ample        = 0.9  // the share of the bound at which it has done enough
)
