// Package jobshop schedules job shops and flexible job shops, with due dates, setups, shifts,
// assembly, people and tools, ovens, overlapping lots, prices and hard limits.
//
// # The model
//
// A [Shop] holds machines and jobs. A [Job] is a chain of operations, and an [Operation] runs on one
// [Machine] among its modes. A [Schedule] gives each operation a [Slot], and an [Objective] gives the
// schedule a cost. Describe a shop with [NewShop], or read one with package format.
//
// Times are int64 ticks from 0, which [Units] turns into calendar time, and intervals are half open.
// Jobs, operations and machines are known by their positions, from 0.
//
// # Solving
//
// [Solve] searches a shop with an [Optimizer] until a limit or a stopping rule ends the run. Choose
// the one in package auto unless you are studying an algorithm. [Replan] does the same for a shop
// that is already at work. The [Result] goes into JSON and log/slog as it is.
// [Makespan], [Measure], [CriticalBlocks], [Explain] and [Validate] examine any schedule.
//
// # Extending
//
// [Sequence], [Parallel] and [Limit] compose optimizers. To write one, see [Run]; for a [Decoder] or
// a dispatching rule, see [Builder]. Test them with package jobshoptest.
package jobshop

import "context"

// Instance is a shop to schedule. [Shop] is the ready implementation; a caller's own order book
// can be one too. Solve reads it once, before the search.
type Instance interface {
	NumJobs() int
	NumMachines() int
	Job(j int) Job
	Machine(m int) Machine
}

// Schedule says where and when each operation of an instance runs. [Timetable] is the ready
// implementation.
type Schedule interface {
	Instance() Instance
	Slot(job, operation int) Slot
}

// HelpedSchedule is a [Schedule] that also says who and what helps each operation. A schedule of a
// shop with [Need]s must be one. [Timetable] is.
type HelpedSchedule interface {
	Schedule
	// Helpers returns the machine that serves each need of the operation's mode, in their order.
	Helpers(job, operation int) []int
}

// Job is a chain of operations that run in order.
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
	// Deadline is a hard limit: the job's last operation, unless it is fixed, ends no later.
	// See [LimitError] for limits that cannot be kept.
	Deadline *int64 `json:",omitempty"`
	// Weight multiplies the job's tardiness, earliness and flow time. The default is 1.
	Weight *int64
	// After lists the jobs that must be complete before this one starts.
	After []int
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
	// their job, and come before all others on their machine.
	Fixed *Slot
	// FixedHelpers are the helpers of a fixed operation. They are held until its end.
	FixedHelpers []int `json:",omitempty"`
	// Lots, if above 1, hands the work on in that many parts. The job's next operation may start once
	// one part is done, plus the lag, and begins its own last part no earlier than this one's end plus
	// the lag. It is not for an operation that an oven can do, or for the one before that.
	Lots int `json:",omitempty"`
	// Size is the room that it takes in an oven; see [Machine.Batch]. The default is 1.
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
}

// Machine does one operation at a time, or helps with one, unless it is an oven. Its working time is
// inside a shift and outside downtime.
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
}

// Shifts is a pattern of open intervals, each within [0, Period], that repeats from time 0.
// A shift that runs past the end of the period is written as two intervals. The intervals may overlap.
type Shifts struct {
	_ extensible

	Period int64
	Open   []Interval
	// Once keeps the pattern from repeating, as for a roster. If the work does not fit before the
	// last shift ends, Solve fails and says so.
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
