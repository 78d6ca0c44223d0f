package anneal

// Of 64 draws, how many lead to a kind of move.
const (
	jobMoves    = 2
	modeMoves   = 22
	familyMoves = 8
	helperMoves = 8
	anyMoves    = 0
	slackMoves  = 6 // of a task whose delay costs nothing
	freeMoves   = 6 // of a task that does not wait for that queue
)

// What counts against a helper, beside the delay.
const (
	overrun   = 4.0  // mean durations, if their shift ends first
	harmShare = 1.0  // of the delay to their next work
	idleShare = 0.05 // of the time that they are left idle
)

const (
	freshFor   = 0.5 // steps for each task, after which the flows are found again
	yieldShare = 0.3 // of the moves, after which a job's delayed steps let others go first
	tollWidth  = 10.0
	unitPrice = 0.5
	tollCliff = 1000.0
	pullShare = 0.0
	thriftShare = 0.0
	tollCut    = 2.0
	screened   = 1
	pooled     = 0
)
