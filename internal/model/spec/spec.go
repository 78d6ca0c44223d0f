// Package spec holds a shop as it was given: it checks the jobs and machines, flattens them, and keeps
// enough to give them back.
//
// Its types mirror the root package's, which documents them. Those stay declared there so that
// their fields show in its documentation, and a test there checks that no field is lost on the way.
package spec

import (
	"fmt"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// The largest shop.
const (
	MaxOperations = 5_000_000
	MaxModes      = 20_000_000
	MaxMachines   = 1_000_000
)

// Instance is a shop to compile. A job need only be good until the next is asked for, and the shop
// takes the machines over.
type Instance interface {
	NumJobs() int
	NumMachines() int
	Job(j int) Job
	Machine(m int) Machine
}

// Job mirrors jobshop.Job.
type Job struct {
	Name                  string
	Operations            []Operation
	Release               int64
	Due, Deadline, Weight *int64
	After                 []int
	Labels                []Label
}

// Operation mirrors jobshop.Operation.
type Operation struct {
	Name, Family, Step string
	Modes              []Mode
	Lag                int64
	Resumable          bool
	Fixed              *Slot
	Labels             []Label
	Extras
}

// Extras is the part of an operation that few shops use.
type Extras struct {
	FixedHelpers          []int
	Lots                  int
	Size, Latest, MaxWait *int64
	Earliest              int64
	Blocking              bool
}

// Mode mirrors jobshop.Mode.
type Mode struct {
	Machine         int
	Duration, Price int64
	Needs           []Need
}

// Need mirrors jobshop.Need.
type Need struct {
	Among []int
	For   int64
}

// Machine mirrors jobshop.Machine.
type Machine struct {
	Name         string
	Ready, Batch int64
	Downtime     []Interval
	Shifts       Shifts
	Setups       []Setup
}

// Shifts mirrors jobshop.Shifts.
type Shifts struct {
	Period int64
	Open   []Interval
	Once   bool
}

// Setup mirrors jobshop.Setup.
type Setup struct {
	From, To string
	Duration int64
}

// Interval mirrors jobshop.Interval.
type Interval = calendar.Span

// Slot mirrors jobshop.Slot.
type Slot struct {
	Machine    int
	Start, End int64
}

// Label mirrors jobshop.Label.
type Label struct{ Name, Value string }

// Error mirrors jobshop.InstanceError.
type Error struct {
	Job, Operation, Machine int
	Message                 string
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an error that names no position yet.
func Errorf(format string, args ...any) *Error {
	return &Error{Job: -1, Operation: -1, Machine: -1, Message: fmt.Sprintf(format, args...)}
}

// Lists is an instance whose jobs and machines all exist at once.
type Lists struct {
	Machines []Machine
	Jobs     []Job
}

// NumJobs implements Instance.
func (l Lists) NumJobs() int { return len(l.Jobs) }

// NumMachines implements Instance.
func (l Lists) NumMachines() int { return len(l.Machines) }

// Job implements Instance.
func (l Lists) Job(j int) Job { return l.Jobs[j] }

// Machine implements Instance.
func (l Lists) Machine(m int) Machine { return l.Machines[m] }
