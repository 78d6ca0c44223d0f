// Package spec holds a shop as it was given: it checks the jobs and machines, flattens them, and keeps
// enough to give them back.
//
// The model's types are declared in the root package's jobshop.go, where its documentation shows their
// fields. That package imports this one, so model.go is generated from it, and the root hands its values
// over as they lie in memory.
package spec

//go:generate go run ./gen ../../../jobshop.go model.go

import "fmt"

// The largest shop.
const (
	MaxOperations = 5_000_000
	MaxModes      = 20_000_000
	MaxMachines   = 1_000_000
	MaxAmount     = 1_000_000_000_000
)

// Instance is a shop to compile. A job need only be good until the next is asked for.
type Instance interface {
	NumJobs() int
	NumMachines() int
	Job(j int) Job
	Machine(m int) Machine
}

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

func clonePointer[E any](p *E) *E {
	if p == nil {
		return nil
	}
	return new(*p)
}

// cloneEach copies a list and all that its elements refer to.
func cloneEach[E interface{ Clone() E }](list []E) []E {
	if len(list) == 0 {
		return nil
	}
	clone := make([]E, len(list))
	for i := range list {
		clone[i] = list[i].Clone()
	}
	return clone
}
