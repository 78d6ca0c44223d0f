package anneal

// Of 64 draws, how many lead to a kind of move.
const (
	jobMoves    = 2
	modeMoves   = 22
	familyMoves = 8
	helperMoves = 8
	slackMoves  = 6 // of a task whose delay costs nothing
	freeMoves   = 6 // of a task that does not wait for that queue
)

// What counts against a helper, beside the delay to the task and to their next work.
const (
	overrun   = 4.0  // mean durations, if their shift ends first
	idleShare = 0.05 // of the time that they are left idle
)

const (
	freshFor   = 0.5 // steps for each task, after which the flows are found again
	yieldShare = 0.3 // of the moves, after which a job's delayed steps let others go first

	pullShare   = 1.0 // of all flows, spread over the tasks' ends
	thriftShare = 0.5 // of all flows for each machine, on the tasks' durations

	tollWidth = 4.0    // of Tolls, in mean durations
	tollCliff = 1000.0 // the surcharge on delaying what is firm, in usual prices of a tick
)
