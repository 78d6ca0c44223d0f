package jobshop

import (
	"errors"
	"fmt"
	"slices"
	"strings"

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

// Violation is a scheduling rule that an operation's slot breaks, as [Validate] reports it. It wraps
// [ErrInfeasible]. For a hard limit, [Breaches] also measures by how much.
type Violation struct {
	_ extensible

	Job, Operation int
	// Rule is one of "fixed", "machine", "duration", "calendar", "release", "precedence", "after",
	// "ready", "overlap", "setup", "helper", "lots", "batch", "earliest", "capacity", "material",
	// "setter", "handover" and "route", or a hard limit: "latest", "deadline", "maxWait", "blocking", "keep" or "shifts".
	Rule string

	message string
	more    []*Violation
}

// Error names the operation and the rule, and gives the times in the shop's units. If the schedule
// breaks more rules, the first few of them follow, each on a line of its own.
func (v *Violation) Error() string {
	const most = 20
	lines := []string{v.message}
	for _, other := range v.more[:min(len(v.more), most-1)] {
		lines = append(lines, other.message)
	}
	if left := 1 + len(v.more) - most; left > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", left))
	}
	return strings.Join(lines, "\n")
}

// All returns every fault that was found with this one, up to 10,000: itself first, and the hard limits
// last. The Error of each tells of that one alone.
func (v *Violation) All() []*Violation {
	return append([]*Violation{{Job: v.Job, Operation: v.Operation, Rule: v.Rule, message: v.message}}, v.more...)
}

// IsLimit reports whether the rule is a hard limit. [Validate] names one first only if all other rules hold.
func (v *Violation) IsLimit() bool { return isHardLimit(v.Rule) }

func isHardLimit(rule string) bool {
	return slices.Contains([]string{"latest", "deadline", "maxWait", "blocking", "keep", "shifts"}, rule)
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
		return publicViolation(v)
	}
	return invalidf("%v", err)
}

func publicViolation(v *audit.Violation) *Violation {
	own := &Violation{Job: v.Job, Operation: v.Operation, Rule: v.Rule, message: v.Message}
	for _, other := range v.More {
		own.more = append(own.more, publicViolation(other))
	}
	return own
}
