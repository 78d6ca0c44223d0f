package jobshop

import (
	"errors"
	"fmt"

	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Errors that callers can tell apart with errors.Is.
var (
	// ErrInvalid marks an instance, option, parameter or encoding that breaks a rule or a limit.
	ErrInvalid = errors.New("invalid input")
	// ErrInfeasible marks a schedule that breaks a scheduling rule.
	ErrInfeasible = errors.New("infeasible schedule")
	// ErrUnsupported marks a feature or a size that an optimizer or a file format cannot honour.
	ErrUnsupported = errors.New("unsupported")
)

// InstanceError says what is wrong with an instance, and where. It wraps [ErrInvalid].
type InstanceError struct {
	_ extensible

	// Job, Operation and Machine are the positions at fault, each -1 where it does not apply.
	Job, Operation, Machine int

	message string
}

// Error names the place and the fault.
func (e *InstanceError) Error() string { return e.message }

// Unwrap returns [ErrInvalid].
func (e *InstanceError) Unwrap() error { return ErrInvalid }

// Violation is a scheduling rule that an operation's slot breaks. It wraps [ErrInfeasible].
type Violation struct {
	_ extensible

	Job, Operation int
	// Rule is one of "fixed", "machine", "duration", "calendar", "release", "precedence",
	// "after", "ready", "overlap", "setup", "helper", "lots", "batch" and "earliest", or a hard
	// limit: "latest", "deadline", "maxWait" or "blocking".
	Rule string

	message string
}

// Error names the operation and the rule, and gives the times in the shop's units.
func (v *Violation) Error() string { return v.message }

// IsLimit reports whether the rule is a hard limit. [Validate] names one only if all other rules hold.
func (v *Violation) IsLimit() bool {
	return v.Rule == "latest" || v.Rule == "deadline" || v.Rule == "maxWait" || v.Rule == "blocking"
}

// Unwrap returns [ErrInfeasible].
func (v *Violation) Unwrap() error { return ErrInfeasible }

func invalidf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

func errNoShop() error { return invalidf("the timetable has no shop: make it with NewTimetable") }

// public returns an error of the packages below as callers know it.
func public(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*spec.Error](err); ok {
		return &InstanceError{Job: e.Job, Operation: e.Operation, Machine: e.Machine, message: e.Message}
	}
	if v, ok := errors.AsType[*audit.Violation](err); ok {
		return &Violation{Job: v.Job, Operation: v.Operation, Rule: v.Rule, message: v.Message}
	}
	return invalidf("%v", err)
}
