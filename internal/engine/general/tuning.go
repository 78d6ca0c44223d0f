package general

// Tuning values. Times are in mean durations.
const (
	// Of a ruin.
	mostInSlice   = 12   // operations that a ruin of one time takes out
	mostInStretch = 6    // of one job
	mostStretches = 3.5  // jobs
	mostOnPath    = 10   // operations of a critical path
	tracing       = 0.35 // the share of the ruins under latest starts that follow one
	slicing       = 0.23 // and that take a slice of time
	pricedSlicing = 0.5  // the same in a search by prices
	neighbouring  = 0.6  // of the further jobs under latest starts, that are found in the queues of the first
	evicting      = 0.8  // of all ruins, that bar an operation from its old place, without which most change nothing
	pricedRuin    = 2    // times the root of those sizes, in a search by prices
	margin        = 2    // ranks beyond a ruin within which changes spread, for each operation that runs at once

	// Of a recreation.
	mostFailures  = 10    // before it is given up
	placesOffered = 12    // on one machine
	mostChoices   = 12    // modes or helpers that are looked at for one use
	timely        = 0.667 // the share that goes in the order of time, or against it
	sightInOrder  = 3     // open operations that it then compares
	placeNoise    = 0.5   // on the slack of a place

	// Of the search under latest starts.
	boundedHeat    = 0.3 // the first temperature in a small shop
	boundedSize    = 40  // operations, beyond which it falls in proportion
	boundedChill   = 0.2 // the last temperature, as a share of the first
	nodesPerDraw   = 40  // for each of which one more may be drawn, to find a ruin a centre with little slack
	mostRivalDraws = 32  // at most
	boldNodes      = 250 // beyond which noise and evictions become rarer
	tinyNodes      = 40  // below which one move changes so much that it starts at a whole duration
	excessWeight   = 1.5 // of a tick past a hard limit, in ticks of lateness
	progress       = 0.9 // the share of the excess that may be left at a review, or the leeway grows
	leewayGrows    = 60  // over a whole cooling, twice; most of it late

	// Of bringing in a coupling.
	couplingAttempts = 60
	mostLoose        = 8    // that are left for later
	couplingGrowth   = 1.12 // of the delay that the next attempt allows

	// Of the search by prices.
	spillDepth   = 2    // arcs beyond its queues that the screen of a move looks
	plainRuins   = 0.03 // the share of the effort that goes to ruins where moves in a queue do well
	hardRuins    = 0.3  // and where they do not
	reluctance   = 6    // penalties that declining a job costs besides its own, at full heat
	restaffDraws = 8    // of 64 draws of an operation that waits for a helper, how many insert it anew
	staffReach   = 3    // places that a helper offers to a quick move
	idlePrice    = 0.5  // of a delay without flow, in the mean slope of a job
	turnWidth    = 10   // over which an operation after a window turns from waiting for one arc to another
	cutPrice     = 0.22 // the surcharge on a delay at a window's edge: all flow that crosses it, times this over the root of the machines
	firmPrice    = 1e4  // times that, at a firm edge
	closedShare  = 1.3  // about how much real time passes for each tick of a clock that sometimes stops

	// Of 64 draws of a quick move, how many go to each kind. The rest stay in their queue.
	jobDraws     = 1
	holdDraws    = 4
	machineDraws = 24
	familyDraws  = 6
	slackDraws   = 2  // how many go on although nothing waits for the node
	freeDraws    = 12 // or it does not wait for its machine
)
