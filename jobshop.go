package jobshop

import "context"

// Instance is a shop to schedule. [Shop] is the ready implementation; a caller's own order book
// can be one too. Solve reads it once, before the search. One that has materials or travel times
// also has a method like [Shop.Logistics].
type Instance interface {
	NumJobs() int
	NumMachines() int
	Job(j int) Job
	Machine(m int) Machine
}

// Schedule says where and when each operation of an instance runs. [Timetable] is the ready
// implementation. The Machine of an operation that is not done is [Absent].
type Schedule interface {
	Instance() Instance
	Slot(job, operation int) Slot
}

// PlacedSchedule is a [Schedule] that tells all of each operation's [Placement], as a shop with
// helpers or setters calls for. [Timetable] is one. Read any schedule with [TimetableOf].
type PlacedSchedule interface {
	Schedule
	Placement(job, operation int) Placement
}

// HelpedSchedule is a [Schedule] that tells each operation's helpers, and no more of its [Placement].
type HelpedSchedule interface {
	Schedule
	// Helpers returns the machine that serves each need of the operation's mode, in their order.
	Helpers(job, operation int) []int
}

// Job is a list of operations that run in order, but for those marked Parallel or on another Route.
// It is complete when all that are done have ended.
type Job struct {
	_ extensible

	// Name is unique among jobs. The default is "J1" for job 0, and so on.
	Name string
	// Operations holds at least one. They may come back to a machine.
	Operations []Operation
	// Release is the earliest start of any operation that is not fixed.
	Release int64
	// Due is when the job should be complete, as in new(int64(900)). It may be negative.
	// A job without one is never late.
	Due *int64
	// Deadline is a hard limit: the job's operations that are not fixed end no later.
	// See [LimitError] for limits that cannot be kept.
	Deadline *int64 `json:",omitempty"`
	// Weight multiplies the job's tardiness, earliness and flow time. The default is 1.
	Weight *int64
	// After lists the jobs that must be complete before this one starts.
	After []int
	// Penalty lets the job be declined, which adds that much to the cost under any objective. It is in
	// ticks, as [Mode.Price] is. A job that waits for a declined one is declined too, and one with
	// fixed work never is.
	Penalty *int64 `json:",omitempty"`
	// Labels go with the job into work lists. They do not affect the schedule.
	Labels []Label
}

// Operation is one step of a job.
type Operation struct {
	_ extensible

	// Name is optional. Replan matches operations by it.
	Name string
	// Modes holds at least one: the machines that can do the operation.
	Modes []Mode
	// Lag is the least wait after the operation ends before the job's next one starts, or a job
	// that comes after this job.
	Lag int64
	// Family selects setups. The default is the job's name. The operations in one run of an oven
	// have the same Family, or all have none.
	Family string
	// Resumable lets the operation pause outside working time. Otherwise it lies inside one
	// unbroken stretch. Either way it starts in working time.
	Resumable bool
	// Fixed makes the slot a fact, exempt from the other rules. Fixed operations are the first of
	// their chain, and come before all others on their machine, unless that has a Capacity.
	Fixed *Slot
	// FixedHelpers are the helpers of a fixed operation. They are held until its end.
	FixedHelpers []int `json:",omitempty"`
	// Lots, if above 1, hands the work on in that many parts. The job's next operation may start once
	// one part is done, plus the lag, and begins its own last part no earlier than this one's end plus
	// the lag. It is not for an operation that an oven can do, or for the one before that.
	Lots int `json:",omitempty"`
	// Size is the room that it takes in an oven, or of a machine's Capacity. The default is 1.
	Size *int64 `json:",omitempty"`
	// Earliest is its earliest start.
	Earliest int64 `json:",omitempty"`
	// Latest is a hard limit on its start. With Earliest it books a slot, which other work may precede.
	Latest *int64 `json:",omitempty"`
	// MaxWait is a hard limit on the time from its end until the job's next operation starts. It is at
	// least the lag, and 0 allows no wait. It also binds from a fixed operation to one that is not.
	MaxWait *int64 `json:",omitempty"`
	// Blocking is a hard limit: the operation keeps its machine, but not its helpers, until the job's
	// next one starts. Jobs may swap machines at one moment. It binds as MaxWait does.
	Blocking bool `json:",omitempty"`
	// Keep is Blocking until the job's next operation ends, as for a tank that is being emptied. If that
	// runs on the same machine, it is the same as Blocking.
	Keep bool `json:",omitempty"`
	// Takes is the material that it uses up at its start. No stock may fall below 0.
	Takes []Quantity `json:",omitempty"`
	// Gives is the material that it adds to stock at its end plus its lag.
	Gives []Quantity `json:",omitempty"`
	// Parallel begins a new chain: the operation does not wait for the one before it in the list. Lag,
	// Lots, MaxWait, Blocking and Keep bind along a chain. The job's Release, After and Deadline bind each chain.
	Parallel bool `json:",omitempty"`
	// After lists the operations, of any job, that it also waits for, with their lags. A link to one
	// that is left out by its Route binds nothing.
	After []Ref `json:",omitempty"`
	// Route names one of the job's alternative routes. Exactly one of them is done, along with the
	// operations that name none, and the chain closes over those left out.
	Route string `json:",omitempty"`
	// Step is the planner's own number for the operation, such as "10" or "0020". It is only shown:
	// the order of a job's operations is that of its list.
	Step string
	// Labels go with the operation into work lists. They do not affect the schedule.
	Labels []Label
}

// Label is a piece of the planner's own text, such as the Name "Customer" with the Value "Acme".
// It will never gain a field.
type Label struct{ Name, Value string }

// Mode is one way to do an operation. Several may share a machine, so that the duration or the price
// can depend on the person. A slot counts as the cheapest mode that fits it, and the first of equals.
type Mode struct {
	_ extensible

	Machine int
	// Duration is working time. An operation of duration 0 takes no machine time: it ignores the
	// machine's queue, ready time, setups and calendar, and needs no helper.
	Duration int64
	// Needs lists the people and tools that it takes besides the machine. No helper serves two needs.
	Needs []Need `json:",omitempty"`
	// Price is what it costs under [Objective.Price]. It is in ticks, like a time: a price of 1 counts
	// as one unit of time, which is [Units.Ticks].
	Price int64 `json:",omitempty"`
}

// Need is one helper that a mode takes. A person or a tool is a [Machine], with its own shifts and
// downtime, and is called a helper while it serves another machine's operation. A helper has no
// setups and is no oven.
type Need struct {
	_ extensible

	// Among lists the machines of which any one will do.
	Among []int
	// For, if above 0, holds the helper only for that long from the start, or for the duration if that
	// is less, and without a break. Otherwise it is held until the end, and work goes on only while
	// the machine and all such helpers are working.
	For int64 `json:",omitempty"`
	// Amount is how much it takes of a helper that has a Capacity. With 0 it is 1.
	Amount int64 `json:",omitempty"`
	// Handover lets the need pass to another of the list while its helper is not working. It does not
	// go with For.
	Handover bool `json:",omitempty"`
}

// Machine does one operation at a time, or helps with one, unless it is an oven or has a Capacity.
// Its working time is inside a shift and outside downtime.
type Machine struct {
	_ extensible

	// Name is unique among machines. The default is "M0" for machine 0, and so on.
	Name string
	// Ready is the earliest start of any setup, or of any work that is not fixed.
	Ready int64
	// Downtime is when it is closed, in any order. The intervals may overlap.
	Downtime []Interval
	// Shifts is when the machine is open. The zero value means always.
	Shifts Shifts
	// Setups lists the changeovers. A missing pair takes no time.
	Setups []Setup
	// Batch, if above 0, makes the machine an oven of that capacity. Operations that start together
	// form a run: they end together, have one Family, and their sizes fit the capacity. A run is
	// unbroken and lasts as long as its longest member. An oven's modes have no needs, and if it has
	// setups, its operations name their Family.
	Batch int64 `json:",omitempty"`
	// Capacity, if above 0, lets the machine serve at once any work whose loads fit: the Size of its own
	// operations and the Amount of needs. Each starts and ends on its own, and load counts only in
	// working time. Such a machine has no setups and is no oven. It is at most [MaxAmount].
	Capacity int64 `json:",omitempty"`
	// Away lists when part of its Capacity is missing while it stays open. Overlaps add up.
	Away []Absence `json:",omitempty"`
	// Setters lists the machines of which one is held by each setup that takes time. The setup then lies
	// directly before its operation, unbroken, while both are working. A setter is a helper; see [Need].
	Setters []int `json:",omitempty"`
	// Site is where it stands; see [Trip]. The default is its name.
	Site string `json:",omitempty"`
}

// Absence is an Amount of a machine's Capacity that is missing from Start until End.
type Absence struct {
	_ extensible

	Start, End, Amount int64
}

// Logistics is the part of a shop that belongs to no one job or machine.
type Logistics struct {
	_ extensible

	Materials []Material `json:",omitempty"`
	Travel    []Trip     `json:",omitempty"`
}

// Material is a stock that operations take from and give to. At one moment arrivals come first, and
// fixed work takes before all other.
type Material struct {
	_ extensible

	// Name is unique among materials. The default is "material 1" for material 0, and so on.
	Name string
	// Decimals, up to [MaxDecimals], is how files and messages show its amounts: with 2, 150 is written as 1.5.
	Decimals int `json:",omitempty"`
	// Stock is what there is at time 0.
	Stock int64
	// Deliveries may be in any order.
	Deliveries []Delivery `json:",omitempty"`
}

// Delivery is an Amount of a material that arrives at a Time.
type Delivery struct {
	_ extensible

	Time, Amount int64
}

// Quantity is an amount of the material at that position in [Logistics.Materials].
type Quantity struct {
	_ extensible

	Material int
	Amount   int64
}

// Trip is the travel time from one [Machine.Site] to another, in that direction. It is added to the
// lag along a chain, a link or a job's After, counts within a MaxWait, and holds no machine. A missing
// pair takes no time.
type Trip struct {
	_ extensible

	From, To string
	Duration int64
}

// Shifts is a pattern of open intervals, each within [0, Period], that repeats from time 0.
// A shift that runs past the end of the period is written as two intervals. The intervals may overlap.
type Shifts struct {
	_ extensible

	Period int64
	Open   []Interval
	// Levels is empty, or holds for each of Open how much of the machine's Capacity is there. Shifts that
	// overlap add up, to the Capacity at most.
	Levels []int64 `json:",omitempty"`
	// Once keeps the pattern from repeating, as for a roster. The end of the last shift is a hard
	// limit; see [LimitError].
	Once bool
}

// Setup is the working time that a machine needs between direct neighbours of two families.
// It can run before the job arrives.
type Setup struct {
	_ extensible

	// From is empty for the setup before the machine's first operation.
	From, To string
	Duration int64
}

// Interval is the time from Start up to, but not including, End. It will never gain a field.
type Interval struct{ Start, End int64 }

// Slot is where and when an operation runs. It will never gain a field, so slots can be compared.
type Slot struct {
	Machine    int
	Start, End int64
}

// Absent is the Machine in the [Slot] of an operation that is not done, because it is on another route
// or its job is declined. Start and End are then 0.
const Absent = -2

// Placement is all that a schedule says of an operation.
type Placement struct {
	_ extensible

	Slot
	// Mode is the position in [Operation.Modes] of the mode that the rest stands for, or -1 if there is
	// none. It follows from the rest, so it is ignored where a Placement is handed in.
	Mode int
	// Helpers holds the machine that first serves each need of the mode, in their order.
	Helpers []int
	// Setter is the machine that does the setup before it, if that takes one; see [Machine.Setters].
	// The members of an oven's run all name the same.
	Setter *int
	// Handovers lists where a need passes to another helper, by rising time for each need.
	Handovers []Handover
}

// Handover passes the need at that position in its mode To another helper, At a time inside the slot.
type Handover struct {
	_ extensible

	Need, To int
	At       int64
}

// Ref identifies an operation by its job and its position in that job. It will never gain a field,
// so it can be a map key.
type Ref struct{ Job, Operation int }

// Optimizer is a search. It is a plain struct of parameters whose zero value is the default, and
// keeps its state inside Optimize, so one value serves many runs, also at the same time.
//
// Optimize offers schedules to run until run.Next reports false or it has nothing left to try,
// and then returns nil. If it cannot honour a feature of the shop or the objective, it returns an
// error that wraps [ErrUnsupported] and names the feature.
type Optimizer interface {
	Optimize(ctx context.Context, run *Run) error
}

// extensible is the first field of each struct that may gain fields. It keeps callers from
// comparing the struct, or building it without keys.
type extensible [0]func()
