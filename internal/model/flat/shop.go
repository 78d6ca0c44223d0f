// Package flat holds a checked shop and its schedules as flat arrays, and the one piece of code
// that applies the scheduling rules to time an operation. The root package builds them; every
// search reads them.
//
// Operations are numbered job by job from 0, and modes operation by operation.
package flat

import (
	"github.com/jobshop/jobshop/internal/model/calendar"
)

// MaxTime is above every time and cost. Two values up to it can be added safely.
const MaxTime = calendar.Never

// NoDue is the due date of a job that is never late.
const NoDue = MaxTime

// NoLimit is the latest start, longest wait or deadline of what has none.
const NoLimit = MaxTime

// Mode is a machine that can do an operation, and how long it takes.
type Mode struct {
	Machine  int32
	Duration int64
}

// Features tells which rules a shop uses.
type Features struct {
	Flexible  bool // an operation has a choice of modes
	Zero      bool // an unfixed operation has a mode of duration 0
	Lags      bool
	Releases  bool
	Due       bool
	Assembly  bool // an unfixed job waits for another
	Ready     bool
	Calendars bool
	Setups    bool
	Fixed     bool

	Helpers  bool // a mode has needs, or a fixed operation has helpers
	Shared   bool // an operation has several modes on one machine
	Prices   bool
	Lots     bool
	Ovens    bool // an unfixed operation can take time in an oven
	Earliest bool

	Latest, Deadlines, MaxWait, Blocking, Keep bool
	Closes                                     bool // a calendar ends for good; see calendar.Calendar.Closes

	Capacities bool // a machine has one
	Materials  bool // an unfixed operation takes some
	Setters    bool // a machine with setups has some
	Handovers  bool // a need can pass to another helper
	Parallel   bool // a job has several chains
	Links      bool // an unfixed operation waits for one outside its chain
	Travel     bool // a trip takes time
	Routes     bool // a job has several
	Penalties  bool // a job without fixed work may be declined
}

// Branches reports whether some job's operations are not one chain.
func (f *Features) Branches() bool { return f.Parallel || f.Routes }

// Absences reports whether an operation may be left undone.
func (f *Features) Absences() bool { return f.Routes || f.Penalties }

// Limits reports whether the shop has hard limits, which a schedule from a Builder may break.
func (f *Features) Limits() bool {
	return f.Latest || f.Deadlines || f.MaxWait || f.Blocking || f.Keep || f.Closes
}

// Extended reports whether timing an operation takes more than Shop.Place, or its machine does not
// tell its mode.
func (f *Features) Extended() bool {
	return f.Helpers || f.Shared || f.Lots || f.Ovens || f.Earliest || f.General()
}

// General reports whether an operation can wait for more than its job's chain and parts, and one queue
// at each machine.
func (f *Features) General() bool {
	return f.Capacities || f.Materials || f.Setters || f.Parallel || f.Links || f.Travel
}

// Shop is a valid instance. It is never changed once built.
type Shop struct {
	Jobs, Machines, Ops int
	Has                 Features
	Horizon             int64    // no semi-active schedule ends later
	Dearest             int64    // no schedule has a higher price
	AllPenalties        int64    // their sum
	Now                 int64    // when it was replanned, or 0; Free and Ready already keep unfixed work after it
	History             *History // nil unless it is replanned
	Outline             bool     // it is only what a schedule's file tells: names, and each slot as the one mode

	// By operation.
	Job       []int32
	ModeAt    []int32 // operation o's modes are Modes[ModeAt[o]:ModeAt[o+1]]
	Lag       []int64
	Family    []int32
	Resumable []bool
	Was       []Place // nil unless the shop is replanned

	// By operation, and nil unless the shop has the rule. They hold only what binds: Lots, MaxWait,
	// Blocking and Keep are unset unless an unfixed operation can come next in the chain, and bind only
	// if one does; see Times.Next. Earliest and Latest are unset for a fixed one.
	Lots     []int64 // from 1
	Earliest []int64
	Latest   []int64 // or NoLimit
	MaxWait  []int64 // or NoLimit
	Blocking []bool  // an operation that takes no time blocks nothing
	Keep     []bool  // it outranks Blocking
	Size     []int64 // with Ovens or Capacities
	Parallel []bool  // it begins a new chain
	Route    []int32 // 0 if it is in every route, or else from 1 to its job's Routes
	FixedOps []bool  // with Fixed, where Has.Branches; read it through IsFixed
	Load     []int32 // with Ovens: operations may share a run if theirs are equal
	WithAt   []int32 // with Helpers: operation o's are Times.With[WithAt[o]:WithAt[o+1]]

	// Modes holds only what a search may choose: none that fits no shift or oven, one mode a machine
	// unless Has.Shared, and for a fixed operation one mode that mirrors its slot.
	Modes []Mode
	Fixed []Fixed
	// Longer holds, for a mode of duration 0, the quickest that it has replaced on its machine. Work that
	// takes time can shorten a setup or keep a neighbour in its place, so a proof must allow for it.
	Longer map[int32]int64

	// By mode, and nil unless the shop has the rule.
	Price []int64
	Crew  []int32 // its needs are Crews[Crew[mode]]

	Links        Lists[int32]    // see LinksOf
	Takes, Gives Lists[Quantity] // see TakesOf
	Materials    []Material
	// Order holds every operation after all that it can wait for. It is nil unless Has.Links, without
	// which JobOrder tells that.
	Order []int32

	Crews [][]Need // each different list of needs; the first is empty

	// By job.
	First                []int32 // job j's operations are First[j] to First[j+1]-1
	Open                 []int32 // its first unfixed operation that is not RuledOut; First[j+1] if there is none
	Release, Due, Weight []int64
	// Ready is a time before which none of its unfixed operations starts: the release, and the ends and
	// lags of wholly fixed parts. Unless the job Branches, it also holds the Earliest of Open and the fixed
	// operation before that. It never holds travel.
	Ready         []int64
	Deadline      []int64   // or NoLimit, also if the job is wholly fixed; nil unless Has.Deadlines
	Needs, Feeds  [][]int32 // the unfixed jobs that it waits for, and that wait for it
	Parts         [][]int32 // Needs, and the wholly fixed jobs that it waits for
	JobOrder      []int32   // every job after its Parts
	Routes, Begun []int32   // with Routes: how many it may take, or 0, and the one to which fixed work commits it, or 0
	Penalty       []int64   // with Penalties: in ticks, or NoPenalty, also if it has fixed work
	Branching     []bool    // where Has.Branches; read it through Branches

	// By machine.
	Free       []int64 // when it is ready and the fixed operations that it does or helps with are over; of a capacity, when it is ready
	LastFamily []int32 // the family of its last fixed operation, or NoFamily
	Calendar   []*calendar.Calendar
	Setups     []Setups
	Batch      []int64   // an oven's capacity, or 0; nil if no machine is one
	Helps      []bool    // it serves a need, a setup or a fixed operation; nil unless Has.Helpers or Has.Setters
	Capacity   []int64   // or 0 for a plain machine or an oven; nil unless Has.Capacities
	Levels     []*Levels // with Capacities; nil where the capacity is whole in all working time
	Setters    [][]int32 // with Setters: rising, and nil if its setups take none
	Site       []int32   // with Travel
	Travel     Setups    // by pair of sites

	Meetings *calendar.Meetings // the working time that machines have in common; nil unless Has.Helpers or Has.Setters

	unsettled *unsettled
	helpers   []int32 // all that there are, once the shop is replanned
}

// ModesOf returns an operation's modes.
func (s *Shop) ModesOf(op int32) []Mode { return s.Modes[s.ModeAt[op]:s.ModeAt[op+1]] }

// ModeOn returns the number of the operation's first mode on a machine, or -1.
func (s *Shop) ModeOn(op int32, machine int) int32 {
	for k := s.ModeAt[op]; k < s.ModeAt[op+1]; k++ {
		if int(s.Modes[k].Machine) == machine {
			return k
		}
	}
	return -1
}

// Shortest returns the number of the operation's quickest mode.
func (s *Shop) Shortest(op int32) int32 {
	best := s.ModeAt[op]
	for k := best + 1; k < s.ModeAt[op+1]; k++ {
		if s.Modes[k].Duration < s.Modes[best].Duration {
			best = k
		}
	}
	return best
}

// IsOven reports whether the machine works in runs.
func (s *Shop) IsOven(machine int32) bool { return s.Batch != nil && s.Batch[machine] > 0 }

// IsFixed reports whether the operation is fixed.
func (s *Shop) IsFixed(op int32) bool {
	if s.FixedOps != nil {
		return s.FixedOps[op]
	}
	return op < s.Open[s.Job[op]]
}

// Finished reports whether a job is wholly fixed.
func (s *Shop) Finished(job int32) bool { return s.Open[job] == s.First[job+1] }

// Last returns a job's last operation.
func (s *Shop) Last(job int32) int32 { return s.First[job+1] - 1 }

// SetUp returns when a machine, free since the given time after work of a family, can take op.
func (s *Shop) SetUp(op, machine int32, free int64, family int32) int64 {
	if !s.Has.Setups {
		return free
	}
	return s.Calendar[machine].Add(free, s.Setups[machine].Between(family, s.Family[op]))
}

// Place returns the earliest slot of op in a mode, when its job is ready at one time and the
// machine is free at another, after work of the given family. It knows nothing of helpers, lots
// and ovens; a Builder does.
func (s *Shop) Place(op int32, mode Mode, ready, free int64, family int32) (start, end int64) {
	if mode.Duration == 0 {
		return ready, ready
	}
	start = max(ready, s.SetUp(op, mode.Machine, free, family))
	if !s.Has.Calendars {
		return start, start + mode.Duration
	}
	return s.Calendar[mode.Machine].Place(start, mode.Duration, s.Resumable[op])
}
