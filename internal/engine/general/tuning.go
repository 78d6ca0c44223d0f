package general

// Tuning values. Times are in mean durations.
var (
	// Of the search under latest starts.
	boundedHeat   = tune("heat", 0.3)  // the first temperature in a small shop
	boundedSize   = tune("size", 40.0) // operations, beyond which it falls in proportion
	boundedChill  = tune("chill", 0.2) // the last temperature, as a share of the first
	placeNoise    = tune("noise", 0.5) // on the slack of a place
	mostInSlice   = tune("slice", 12)  // operations that a ruin of one time takes out
	mostInStretch = tune("stretch", 6) // of one job
	mostStretches = tune("stretches", 3.5)
	mostFailures  = tune("fails", 10)   // before a recreation is given up
	margin        = tune("margin", 2)   // ranks beyond a ruin within which changes spread, for each machine
	placesOffered = tune("reach", 12)   // on one machine
	mostChoices   = tune("choices", 12) // modes or helpers that are looked at for one use
	critical      = tune("critical", 0)
	evicting      = tune("evict", 0.8)
	slicing       = tune("slicing", 0.5)
	timely        = tune("timely", 0.667)
	sightInOrder  = tune("sight", 3)
	forward       = tune("forward", 0)
	excessWeight  = tune("excess", 1.5)
	leewayGrows   = tune("grows", 60)
	progress      = tune("progress", 0.9)
	firmPrice     = tune("firm", 1e4)

	// Of the search by prices.
	plainRuins  = tune("plainruins", 0.08) // the share of the effort that goes to ruins where moves in a queue do well
	hardRuins   = tune("hardruins", 0.3)   // and where they do not
	pricedRuin  = tune("pricedruin", 2)
	idlePrice   = tune("idle", 0.5) // of a delay without flow, in the mean slope of a job
	turnWidth   = tune("turn", 10)  // over which an operation after a window turns from waiting for one arc to another
	cutPrice    = tune("cut", 2)    // the surcharge on a delay at a window's edge, in flows that cross it for each machine
	forcePrices = tune("prices", 0)
)

// closedShare is about how much real time passes for each tick of a clock that sometimes stops.
const closedShare = 1.3

const tinyNodes = 40
