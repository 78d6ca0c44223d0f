package jobshop

import (
	"errors"
	"fmt"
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

// describe names an operation for people, who count steps from 1.
func describe(job *Job, k int) string {
	if name := job.Operations[k].Name; name != "" {
		return fmt.Sprintf("job %q, step %d (%q)", job.Name, k+1, name)
	}
	return fmt.Sprintf("job %q, step %d", job.Name, k+1)
}

// describe names the operation with the given number.
func (s *Shop) describe(op int) string {
	ref := s.Ref(op)
	return describe(new(new(jobBuffer).read(s, ref.Job)), ref.Operation)
}
